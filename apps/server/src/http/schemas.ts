import { measureNames } from "@hierx/operator";
import * as z from "zod";
import { ERROR_CODES } from "./errors.js";

const point = z.array(z.number()).length(2);
const nodeId = z.union([z.string(), z.number()]);
const box = z.array(z.number()).length(4);
const warnings = z.array(z.string());
const measure = z.enum([...measureNames, "nearest"]);
const activityId = z.string().max(500);

export const decayInput = z
  .union([
    z.string().max(500),
    z.strictObject({
      name: z.literal("table"),
      costs: z.array(z.number()).max(1000),
      weights: z.array(z.number()).max(1000),
    }),
  ])
  .describe("As on the command line, such as power:offset=300,exponent=2, or a table of points.");

const decaySpec = z.looseObject({ name: z.string() }).describe("Its name and its parameters.");

const evaluation = z.enum(["exact", "folded", "stored"]);

const settings = {
  activity: activityId.describe("The name of a stored activity, or the id of an upload."),
  decay: decayInput.optional(),
  measure: measure.default("gravity"),
  demand: activityId.optional().describe("Who competes, in all measures but gravity and nearest."),
  demandExponent: z.number().optional().describe("For availability."),
  rescale: z.boolean().optional().describe("For doubly: scale supply to the total of demand."),
  tolerance: z.number().optional().describe("For doubly."),
  maxIterations: z.int().min(1).max(10_000).optional().describe("For doubly."),
  selfInteraction: z.boolean().default(true),
  evaluation: evaluation.optional().describe("For adaptive models. Default: by predicted cost."),
  check: z
    .int()
    .min(0)
    .max(1024)
    .optional()
    .describe("Origins at which the error is measured. Default: hundreds."),
};

export const fieldRequest = z.strictObject({ ...settings, calibrate: z.boolean().default(false) });

// Which fields go together is checked where changes are applied, with messages of its own.
const change = z.strictObject({
  action: z.enum(["close", "set", "add", "node", "activity"]),
  ...z.object({ from: nodeId, to: nodeId, id: nodeId, node: nodeId }).partial().shape,
  ...z.object({ way: z.int(), edge: z.int(), at: point, column: z.string() }).partial().shape,
  ...z.object({ cost: z.number(), factor: z.number(), speed: z.number() }).partial().shape,
  ...z.object({ value: z.number(), add: z.number(), maxSnap: z.number() }).partial().shape,
  line: z.array(point).max(10_000).optional(),
  direction: z.enum(["forward", "backward", "both"]).optional(),
});

export const scenarioRequest = z.strictObject({
  ...settings,
  changes: z.array(change).min(1).max(1000),
  population: activityId.optional().describe("Weights for gainers and losers."),
});

const group = z.object({ population: z.number(), nodes: z.int(), meanChange: z.number() });

export const field = z.object({
  id: z.string(),
  title: z.string(),
  formula: z.string(),
  nodes: z.int().describe("Values in each column: the model's nodes, then a scenario's new ones."),
  columns: z
    .array(z.string())
    .describe("The activity's name and any extras, or before, after and change."),
  scale: z
    .object({
      kind: z.enum(["log", "diverging"]),
      low: z.number(),
      high: z.number(),
      grey: z.boolean(),
    })
    .describe("The colours of the tiles, which show the first column, or the change."),
  evaluation: evaluation.optional().describe("How the sums were got."),
  error: z
    .object({
      rmse: z.number(),
      bias: z.number(),
      p95: z.number(),
      samples: z.int(),
      intervals: z
        .object({
          rmse: z.array(z.number()),
          bias: z.array(z.number()),
          p95: z.array(z.number().nullable()),
        })
        .optional()
        .describe("The two ends of each figure's 95% interval."),
      exact: z.boolean().optional().describe("True where the result is exact."),
      of: z.string().optional().describe("What was measured, where that is not the result itself."),
    })
    .optional()
    .describe("Fractions, against exact sums. In a scenario, of the change."),
  impact: z
    .object({
      weights: z.string().describe("The activity that is counted."),
      gainers: group,
      losers: group,
      population: z.number(),
      meanBefore: z.number(),
      meanAfter: z.number(),
    })
    .optional(),
  warnings,
  seconds: z.number().describe("That it took to compute."),
});

const problem = z.object({ code: z.enum(Object.values(ERROR_CODES)), message: z.string() });
export const failure = z.object({ error: problem });

export const job = z.object({
  id: z.string(),
  status: z.enum(["queued", "running", "done", "failed", "cancelled"]),
  progress: z.object({ stage: z.string(), done: z.number(), total: z.number() }).optional(),
  field: field.optional(),
  error: problem.optional(),
});

const activity = z.object({
  id: z.string(),
  name: z.string(),
  input: z.number().describe("The total given."),
  assigned: z.number().describe("The part of it that is on the network."),
});

export const upload = z.object({ activities: z.array(activity), warnings });

const layout = z
  .object({
    projection: z.union([
      z.object({ kind: z.literal("lonlat") }),
      z.object({
        kind: z.literal("plane"),
        centreX: z.number(),
        centreY: z.number(),
        unitsPerWorld: z.number(),
      }),
    ]),
    bounds: box,
    frame: box,
    streetLength: z.number(),
    detailZoom: z.int(),
  })
  .describe("Where the network lies on the unit square of tile 0/0/0. Absent with no coordinates.");

export const model = z.object({
  name: z.string(),
  nodes: z.int(),
  edges: z.int(),
  zones: z.int(),
  directed: z.boolean(),
  costUnit: z.enum(["seconds", "unknown"]),
  edgeCost: z.number().describe("The median cost of an edge."),
  direction: z.enum(["from", "to"]).describe("Access from each place, or to it."),
  method: z.string(),
  accuracy: z.string().optional(),
  decay: z.string().describe("For a request that gives none."),
  measures: z.array(measure),
  activities: z.array(activity).describe("The stored ones. Uploads are never listed."),
  attribution: z.string().optional(),
  layout: layout.optional(),
  baseMap: z.object({ tiles: z.string(), attribution: z.string() }),
  limits: z.object({ uploadBytes: z.number(), jobs: z.int(), cacheBytes: z.number() }),
});

export const decayCurve = z.object({
  decay: decaySpec,
  formula: z.string(),
  curve: z.array(point).describe("Cost and weight, until the weight has nearly gone."),
});

export const edge = z.object({
  edge: z.int().describe("Its number, as a change names it."),
  from: nodeId,
  to: nodeId,
  line: z.array(point),
});

const value = z.number().nullable();
export const values = z.object({
  ids: z.array(nodeId),
  columns: z.array(z.object({ name: z.string(), values: z.array(value) })),
});

export const place = z.object({
  node: nodeId.describe("The nearer end of the nearest edge."),
  values: z.record(z.string(), value).describe("At that node, by column."),
  distance: z.number().describe("To the edge, in metres or in the units of a plane."),
  edge,
});

export const health = z.object({
  status: z.literal("ok"),
  jobs: z.int(),
  fields: z.int(),
  memoryBytes: z.number(),
});

export type FieldRequest = z.output<typeof fieldRequest>;
export type ScenarioRequest = z.output<typeof scenarioRequest>;
export type FieldDescription = z.output<typeof field>;
export type JobDescription = z.output<typeof job>;
export type ModelDescription = z.output<typeof model>;
export type UploadDescription = z.output<typeof upload>;
export type DecayCurve = z.output<typeof decayCurve>;
export type EdgeDescription = z.output<typeof edge>;
export type PlaceDescription = z.output<typeof place>;

/** The schemas that the OpenAPI document names. */
export const NAMED = {
  Model: model,
  Activity: activity,
  Upload: upload,
  DecayCurve: decayCurve,
  FieldRequest: fieldRequest,
  ScenarioRequest: scenarioRequest,
  Change: change,
  Field: field,
  Job: job,
  Values: values,
  Place: place,
  Edge: edge,
  Health: health,
  Failure: failure,
};

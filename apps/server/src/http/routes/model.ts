import { type DecaySpec, decayFunction, describeDecay, parseDecay } from "@hierx/operator";
import * as z from "zod";
import { route } from "../route.js";
import * as schemas from "../schemas.js";
import type { State } from "../state.js";

const CURVE_POINTS = 120;

/** Text is parsed here, with no way to read a file, and never passed on to the model. */
export async function resolveDecay(
  { setup }: State,
  given: z.output<typeof schemas.decayInput> = setup.decay,
): Promise<{ decay: DecaySpec; warnings: string[] }> {
  const warnings: string[] = [];
  const options = {
    costUnit: setup.info.costUnit,
    onWarning: (text: string) => warnings.push(text),
  };
  return { decay: typeof given === "string" ? await parseDecay(given, options) : given, warnings };
}

export const modelRoutes = [
  route({
    name: "health",
    method: "get",
    path: "/v1/health",
    summary: "Answers at once, whatever else is running.",
    open: true,
    replies: { 200: ["The server is up.", schemas.health] },
    handle: ({ state: { jobs, fields } }) => ({
      json: {
        status: "ok",
        jobs: jobs.count,
        fields: fields.size,
        memoryBytes: process.memoryUsage.rss(),
      },
    }),
  }),
  route({
    name: "describeModel",
    method: "get",
    path: "/v1/model",
    summary: "Describes the model, its activities and the server's limits.",
    replies: { 200: ["The model.", schemas.model] },
    handle({ state: { setup } }) {
      const activities = setup.activities.map((activity) => ({ ...activity, id: activity.name }));
      const measures = schemas.model.shape.measures.element.options;
      // Parsing keeps the fields that the schema names and no others.
      const all = { ...setup.info, ...setup, activities, measures, layout: setup.streets };
      return { json: schemas.model.parse(all) };
    },
  }),
  route({
    name: "describeDecay",
    method: "get",
    path: "/v1/decay",
    summary: "Checks a decay, and gives its formula and its curve.",
    input: z.strictObject({ spec: z.string().max(500).optional() }),
    replies: { 200: ["The decay.", schemas.decayCurve] },
    async handle({ state, input }) {
      const { decay } = await resolveDecay(state, input.spec);
      const weight = decayFunction(decay);
      // Doubling keeps the axis still while a slider moves, so that the curve is seen to change.
      let reach = 3.75 * 2 ** Math.floor(Math.log2(state.setup.edgeCost / 3.75));
      for (let step = 0; step < 14 && weight(reach) > 0.03 * weight(0); step++) reach *= 2;
      const curve = Array.from({ length: CURVE_POINTS + 1 }, (_, step) => {
        const cost = (reach * step) / CURVE_POINTS;
        return [cost, weight(cost)];
      });
      return { json: { decay, formula: describeDecay(decay, state.setup.info), curve } };
    },
  }),
];

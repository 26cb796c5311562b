// The options of every public call. A table that lacks one of its interface's does not compile.
import type { RunOptions, TownOptions } from "@hierx/graph";
import type { DecaySpec } from "@hierx/operator";
import type { AccessOptions } from "../access/access.js";
import type { FieldOptions } from "../access/recipe.js";
import type { PlaceOptions } from "../columns/place.js";
import type { ActivityFile, OriginsFile } from "../columns/sources.js";
import type { WriteOptions } from "../results/rows.js";
import type { ScenarioOptions } from "../scenario/baseline.js";
import {
  callback,
  either,
  flag,
  isList,
  isRecord,
  type Kind,
  listOf,
  number,
  numbers,
  path,
  plainData,
  record,
  type Table,
  type TableOf,
  text,
  withMethods,
} from "./kinds.js";
import type { ModelOptions } from "./model-options.js";

const run: TableOf<RunOptions> = {
  onProgress: callback,
  signal: withMethods("an AbortSignal", "throwIfAborted", "addEventListener"),
};

/** The reader of points checks them, and says which row is wrong. */
const points: Kind = {
  expected: "a list of points",
  accepts: (value) => isList(value) || isRecord(value),
};

const placing: TableOf<Omit<ActivityFile, "buildingUse"> & { points: unknown }> = {
  file: path,
  points,
  areas: path,
  key: text,
  crs: either('a code such as "EPSG:27700"', text, number),
  coordinateColumns: listOf(text, "two names of columns"),
  snap: text,
  maxSnap: number,
  partial: text,
  buildings: either("a path, or false", path, {
    expected: "false",
    accepts: (value) => value === false,
  }),
};

export const ACTIVITY: TableOf<ActivityFile> = { ...placing, buildingUse: text };
export const ORIGINS: TableOf<OriginsFile> = { ...placing, id: text };

/** Other objects than those with a `file` or `points` are the points themselves. */
function places(table: Table): Kind {
  const hasSettings = (value: unknown): boolean =>
    isRecord(value) && ("file" in value || "points" in value);
  const settings: Kind = { expected: "settings", accepts: hasSettings, table };
  return either("a path, a list of points, { file } or { points }", path, settings, points);
}

const activity = places(ACTIVITY);

/** What `place` returns is a column too, so those with `values` may have any further fields. */
const column = either("a name, { name, values } or { name, activity }", text, {
  expected: "a column",
  accepts: isRecord,
  table: { name: text, values: numbers, activity },
  isOpen: (value) => "values" in value,
});
const columns = listOf(column, 'a list of columns, such as ["jobs"]');

const PARAMETERS: { [Spec in DecaySpec as Spec["name"]]: TableOf<Spec> } = {
  power: { name: text, offset: number, exponent: number },
  exponential: { name: text, scale: number },
  gaussian: { name: text, sigma: number },
  step: { name: text, cutoff: number },
  linear: { name: text, cutoff: number },
  logistic: { name: text, midpoint: number, scale: number },
  table: { name: text, costs: numbers, weights: numbers },
};

const decaySpec: Kind = {
  ...plainData("a decay"),
  namesIn: ({ name }) => Object.entries(PARAMETERS).find(([known]) => known === name)?.[1],
};

const oneDecay = either("text, an object with a name, or a function", text, callback, decaySpec);
const decay = either(
  `${oneDecay.expected}; or a list of those`,
  oneDecay,
  listOf(oneDecay, "a list"),
);

const openModel: TableOf<ModelOptions> = {
  ...run,
  profile: either(
    "the name of a profile, or a TravelProfile",
    text,
    withMethods("a profile", "way"),
  ),
  speeds: either("a path, or km/h by road class", path, record("speeds")),
  directed: flag,
  costColumn: text,
  directionColumn: text,
  clip: either(
    "a box, a GeoJSON polygon or a path",
    path,
    listOf(number, "a box"),
    record("a polygon"),
  ),
  crs: placing.crs,
  reader: withMethods("a NetworkReader", "read"),
  costUnit: text,
  method: text,
  accuracy: text,
  evaluation: text,
  baseRadius: number,
  growth: number,
  overlap: number,
  direction: text,
  zones: either("the name of a column, or a number for each node", text, numbers),
  pins: listOf(
    either("an id, a column or a path", path, number),
    "a list of ids, columns or paths",
  ),
  columns,
  activity,
  selector: withMethods("a RepresentativeSelector", "priorities"),
  maxMemory: { ...number, expected: "a number of bytes" },
  workers: number,
  scheduler: withMethods("a Scheduler", "open"),
};

const field: TableOf<FieldOptions> = {
  ...run,
  activity,
  measure: text,
  demand: column,
  population: column,
  direction: text,
  selfInteraction: flag,
  origins: places(ORIGINS),
  evaluation: text,
  repeated: flag,
  check: number,
  onAccepted: callback,
  demandExponent: number,
  rescale: flag,
  tolerance: number,
  maxIterations: number,
};

const access: TableOf<AccessOptions> = {
  ...field,
  columns,
  decay,
  calibrate: flag,
  income: column,
  walkSpeed: number,
  walkCost: number,
};

const scenario: TableOf<ScenarioOptions> = {
  ...field,
  changes: either(
    "a path, or a list of changes",
    path,
    listOf(plainData("an object of text, numbers and positions"), "a list"),
  ),
  name: text,
  crs: placing.crs,
  column,
  decay,
};

const place: TableOf<PlaceOptions> = { ...run, columns, activity };

const write: TableOf<WriteOptions> = {
  ...run,
  as: {
    expected: '"nodes" or "edges"',
    accepts: (value) => value === "nodes" || value === "edges",
  },
  field: text,
  title: text,
  credit: text,
  width: number,
  bounds: listOf(number, "a list of west, south, east and north"),
};

const exampleTown: TableOf<TownOptions> = { radius: number, seed: number };

/** In the order in which they are offered for an option that is given to the wrong call. */
export const TABLES = {
  openModel,
  access,
  scenario,
  place,
  write,
  exampleTown,
  build: run,
  save: run,
  verify: run,
};

export type Call = keyof typeof TABLES;

/** What people write, mostly after the command line's flags, and the option that they mean. */
export const OTHER_NAMES: Readonly<Record<string, string>> = {
  undirected: "directed: false",
  networkCrs: "crs",
  threads: "workers",
  supply: "columns",
  samples: "check",
  scenario: "name",
  edges: 'as: "edges"',
  path: "file",
};

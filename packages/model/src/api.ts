import type { Graph, RunOptions } from "@hierx/graph";
import type { Coordinates, Ids, Network } from "@hierx/io";
import type { Scheduler } from "@hierx/parallel";

export type Method = "adaptive" | "layered" | "exact";
export type Accuracy = "draft" | "standard" | "precise";
/** `from`: what each place can reach. `to`: what can reach each place. */
export type Direction = "from" | "to";
export type Measure =
  "gravity" | "2sfca" | "3sfca" | "bfca" | "availability" | "singly" | "doubly" | "nearest";

/** Text such as `power:offset=300,exponent=2`, the same as plain data, or any function of cost. */
export type DecayInput = string | { name: string } | ((cost: number) => number);

/** A file of points, areas, a raster or rows with node ids, and how to place it on the network. */
export interface ActivityFile {
  file: string;
  areas?: string;
  key?: string;
  crs?: string;
  snap?: "edge" | "node";
  maxSnap?: number;
}

export interface NodeColumn {
  name: string;
  /** One value per node. */
  values: ArrayLike<number>;
}

/**
 * A name is looked up in the call's `activity` file when there is one, else in the node table.
 * `{ name, activity }` takes it from a file of its own.
 */
export type Column = string | NodeColumn | { name: string; activity: ActivityFile };

export interface FieldOptions extends RunOptions {
  activity?: ActivityFile;
  /** Default `gravity`. */
  measure?: Measure;
  /** Who competes for the supply, in every measure but `gravity` and `nearest`. */
  demand?: Column;
  direction?: Direction;
  /** Whether a node reaches its own activity. Default true. */
  selfInteraction?: boolean;
  /** Report at the points or areas of this file instead of at every node. */
  origins?: { file: string };
  /** Exact searches that measure the error. Default 32; 0 for none. */
  check?: number;
}

export interface AccessOptions extends FieldOptions {
  /** The activity, or the supply, to be reached. */
  columns: readonly Column[];
  decay: DecayInput | readonly DecayInput[];
  /** Remove the measured bias. The error then reported comes from other samples. */
  calibrate?: boolean;
}

/** Fractions, measured against exact searches from sampled origins. */
export interface FieldError {
  rmse: number;
  bias: number;
  p95: number;
  samples: number;
}

export interface Field {
  /** The column's name, followed by the decay when there are several. */
  name: string;
  /** The measure and its decay, with units. */
  formula: string;
  /** One value per node; 0 at nodes that are not zones. */
  values: Float64Array;
  error?: FieldError;
}

/** The rows that a result file gets: every zone, or the `origins` asked for. */
export interface ResultTable {
  ids: Ids;
  coordinates?: Coordinates;
  columns: { name: string; values: Float64Array }[];
}

export type Stage = "read" | "build" | "weights" | "apply" | "check" | "update" | "write";

/** What `--json` prints. */
export interface Summary {
  nodes: number;
  edges: number;
  entries?: number;
  nodesExplored?: number;
  seconds: Partial<Record<Stage, number>>;
  error?: Record<string, FieldError>;
  activity?: Record<string, { input: number; assigned: number }>;
  warnings: string[];
}

export interface AccessResult {
  /** By decay, then by column. */
  fields: Field[];
  summary: Summary;
  table(): ResultTable;
  /** The format follows the extension. */
  write(path: string, options?: { as?: "nodes" | "edges" }): Promise<void>;
}

export interface ScenarioOptions extends FieldOptions {
  /** A changes file, or the plain changes of `@hierx/io`. */
  changes: string | readonly object[];
  column: Column;
  decay: DecayInput;
  /** Weights for gainers and losers. Default: `demand`, else `column`. */
  population?: Column;
}

/** Totals of population, and the mean change that they see. */
export interface Impact {
  gainers: { population: number; nodes: number; meanChange: number };
  losers: { population: number; nodes: number; meanChange: number };
  population: number;
  meanBefore: number;
  meanAfter: number;
}

export interface ScenarioResult {
  name: string;
  /** The changed model, to be closed by the caller. New nodes follow the old ones. */
  model: Model;
  formula: string;
  /** One value per node of the changed model. */
  before: Float64Array;
  after: Float64Array;
  change: Float64Array;
  impact: Impact;
  /** Of `change`, sampled where it matters. */
  error?: FieldError;
  summary: Summary;
  table(): ResultTable;
  write(path: string, options?: { as?: "nodes" | "edges" }): Promise<void>;
}

export interface PlacedActivity {
  columns: { name: string; values: Float64Array; input: number; assigned: number }[];
  warnings: string[];
}

export interface ModelInfo {
  nodes: number;
  edges: number;
  zones: number;
  directed: boolean;
  costUnit: Network["costUnit"];
  columns: { name: string; total: number }[];
  method: Method;
  accuracy?: Accuracy;
  entries?: number;
  warnings: string[];
}

/** A network and its stored costs. Never changed once made; calls on it may overlap. */
export interface Model {
  readonly network: Network;
  readonly graph: Graph;
  readonly scheduler: Scheduler;
  info(): ModelInfo;
  /** Puts columns on the nodes, to be passed to any number of later calls. */
  place(
    options: { columns: readonly Column[]; activity?: ActivityFile } & RunOptions,
  ): Promise<PlacedActivity>;
  access(options: AccessOptions): Promise<AccessResult>;
  scenario(options: ScenarioOptions): Promise<ScenarioResult>;
  /** Each named scenario of a changes file, against this model. */
  scenarios(options: ScenarioOptions): AsyncIterable<ScenarioResult>;
  save(path: string, options?: RunOptions): Promise<void>;
  /** Frees the operators and, with the last model that shares them, the worker threads. */
  close(): Promise<void>;
}

import type { Change } from "@hierx/io";
import type { Scale } from "@hierx/map/internal";
import type { Evaluation, FieldOptions, Impact, Measure, SampledError } from "@hierx/model";
import type { DecaySpec } from "@hierx/operator";

/** Its values are on shared memory, one per node. */
export interface Column {
  name: string;
  values: Float64Array;
}

export interface Activity extends Column {
  /** The total that was given, and the part of it that is on the network. */
  input: number;
  assigned: number;
}

/** Everything that a field depends on. */
export interface FieldTask
  extends Pick<FieldOptions, "demandExponent" | "rescale" | "tolerance" | "maxIterations"> {
  activity: Column;
  demand?: Column;
  decay?: DecaySpec;
  measure: Measure;
  selfInteraction: boolean;
  evaluation?: Evaluation;
  check?: number;
  calibrate?: boolean;
  scenario?: { changes: Change[]; population?: Column };
}

/** Never changed once made. The server keeps these and no scenario's model. */
export interface FieldData {
  title: string;
  formula: string;
  /** NaN at nodes that are not zones. */
  columns: Column[];
  /** The one of them that is on the map. */
  mapped: Column;
  scale: Scale;
  shades: Uint8Array;
  /** 1 at the nodes that get a row in a table. Absent: all do. */
  zones?: Uint8Array;
  /** The nodes that a scenario added. */
  added: { ids: (string | number)[]; x: number[]; y: number[] };
  evaluation?: Evaluation;
  error?: SampledError;
  impact?: Impact;
  warnings: string[];
  seconds: number;
}

export function fieldBytes({ columns, shades, zones }: FieldData): number {
  const values = columns.reduce((sum, { values }) => sum + values.byteLength, 0);
  return values + shades.length + (zones?.length ?? 0);
}

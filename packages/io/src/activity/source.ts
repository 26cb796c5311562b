import type { Geometries, Ids } from "@hierx/geodata";
import type { BuildingUse } from "../buildings/tags.js";
import type { Ring } from "../census/area.js";

/** Where the rows of a file are. */
export type Places =
  | { by: "node"; nodes: Int32Array }
  | {
      by: "shape";
      geometries: Geometries;
      /** Each row's features after a join. Without it, row and feature are one. */
      features?: (number[] | undefined)[];
    }
  | { by: "cell"; ring(row: number): Ring; centre(row: number): [number, number] };

/** The column that needs no file to have it: where there is none of this name, each row is 1. */
export const ROW_COUNT = "count";

/** A table, a layer or a raster, as rows to be placed. */
export interface Source {
  /** The file, as messages name it. */
  name: string;
  rowCount: number;
  places: Places;
  /** A column of counts; or of rates, which may be negative and are NaN where blank. */
  numbers(column: string, kind: "count" | "rate"): Float64Array;
  /** Refuses to go on without a named column if the file has any that could be meant. */
  checkUncounted(): void;
  /** Rows of a wider table than the areas that it is joined to. They are no part of its total. */
  elsewhere?: Uint8Array;
  /** The use of buildings that the kind of table implies. */
  use?: BuildingUse;
  /** The rows' own ids, or their numbers from 1. */
  ids(): Ids;
  /** A row's id, or where it is in the file. */
  label(row: number): string;
  /** The file and the row, for a message. */
  where(row: number): string;
  /** What reading has skipped or guessed so far. */
  warnings(): string[];
}

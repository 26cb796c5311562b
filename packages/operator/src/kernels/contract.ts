/** A link that a parallel pass skips, because its group is in the serial list. */
export const SERIAL = -2;
/** A 16-bit weight is these middle bits of a float32 below 2: within 0.1%, down to 1e-38. */
export const WEIGHT_SHIFT = 14;

/** The words of a side's record, each the address of an array. `slopes` is 0 on a side without them. */
export const SIDE_FIELDS = [
  "zones",
  "links",
  "shifts",
  "slopes",
  "serialPairs",
  "values",
  "moments",
  "byNode",
] as const;

/** The words of a chunk's record: four addresses and three counts. */
export const CHUNK_FIELDS = [
  "blockStart",
  "columns",
  "cells",
  "weights",
  "blockCount",
  "cellCount",
  "weightBytes",
] as const;

/** Arguments are byte addresses in one memory. `width` vectors, 1 or 4, are interleaved. */
export interface Kernels {
  /**
   * Sums the nodes' values up a forest. A group also sums value times shift, and adds that times
   * the decay's relative slope: activity that lies deep in a group counts for less.
   */
  aggregate(side: number, width: number, first: number, end: number, serial: boolean): void;
  /** The transpose of `aggregate`: hands each group's value, and its slope, down to the nodes. */
  expand(side: number, width: number, first: number, end: number, serial: boolean): void;
  /** The chunk's weights times the cells' values, written to its rows at `out`. */
  interact(chunk: number, width: number, cells: number, out: number, scratch: number): void;
  /** The transpose of `interact`, written to one part per cell of the chunk. */
  interactBack(chunk: number, rows: number, out: number, scratch: number): void;
  addParts(chunk: number, parts: number, values: number): void;
  /**
   * Turns cost codes into weights in place. `offsets` has, per cell of the chunk, its offset and
   * its spread in classes per unit cost. The last weight of each class in `table` is 0.
   */
  weigh(
    chunk: number,
    codeBase: number,
    offsets: number,
    table: number,
    tableBase: number,
    tableSize: number,
    spreadClasses: number,
  ): void;
}

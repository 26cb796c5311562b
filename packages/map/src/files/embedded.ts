import type { Caption } from "../draw/legend.js";
import type { Scale } from "../draw/scale.js";
import type { Streets } from "../draw/streets.js";

/** The arrays of a standalone page, in the order in which they are packed: widest type first. */
export const EMBEDDED_ARRAYS = {
  values: Float64Array,
  points: Float32Array,
  boxes: Float32Array,
  groups: Float32Array,
  edge: Uint32Array,
  from: Uint32Array,
  to: Uint32Array,
  first: Uint32Array,
  rank: Uint8Array,
};

export type ArrayName = keyof typeof EMBEDDED_ARRAYS;

/** What a standalone page carries. */
export interface Embedded {
  caption: Caption;
  scale: Scale;
  streets: Omit<Streets, ArrayName>;
  lengths: Record<ArrayName, number>;
  /** The arrays end to end, gzipped, in base 64. */
  arrays: string;
  /** The source of MapLibre's worker. */
  worker: string;
}

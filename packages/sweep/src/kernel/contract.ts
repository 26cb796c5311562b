// What assembly/sweep.ts and its twin agree on. Every argument that names data is a byte address.

/** A row holds one place's costs from a batch of origins: 32 floats or 16 doubles. */
export const ROW_BYTES = 128;
export type Bits = 32 | 64;
export const lanesOf = (bits: Bits): number => (8 * ROW_BYTES) / bits;

/** The lanes of a survey. The first starts from a whole tile, and the second from its centre. */
export const SCOUTS = 16;

/** The 32-bit words of the table that describes an ascent. */
export const ASCENT = {
  firstArc: 0,
  heads: 1,
  costs: 2,
  coreCount: 3,
  count: 4,
  rows: 5,
  touched: 6,
  heap: 7,
} as const;
/** The same for a descent. */
export const DESCENT = { firstArc: 0, tails: 1, costs: 2, slots: 3, rows: 4, rungs: 5 } as const;
/** The same for a survey. The first three and the last are floats; a negative margin asks for proof. */
export const SHEET = {
  bound: 0,
  radius: 1,
  margin: 2,
  blank: 3,
  notes: 4,
  kept: 5,
  renamed: 6,
  climbed: 7,
  unseen: 8,
} as const;

/** The words that a survey notes for each record. Past `least`, only for records within the bound. */
export const NOTE_WORDS = 6;
/** No origin of the tile is nearer. */
export const LEAST = 0;
/** None is farther. */
export const MOST = 1;
/** No useful path to the place costs more. */
export const CEILING = 2;
/** The arc by which the scouts lose least, or one of the two below. */
export const WAY = 3;
export const NO_WAY = -1;
export const SEEDED = -2;
/** What a scout loses on average, and at worst, by always coming that way. */
export const MEAN_LOSS = 4;
export const WORST_LOSS = 5;

/** The forms of curve that the kernels know. `TABLE` is float32 only, and the last three float64. */
export const SQUARE = 0;
export const EXPONENTIAL = 1;
export const RAMP = 2;
export const TABLE = 3;
export const STEP = 4;
export const POWER = 5;
export const GAUSSIAN = 6;
export const LOGISTIC = 7;

/** A form's constants, each as a whole vector, by their place among those vectors. */
export const CONSTANT = {
  one: 0,
  rate: 1,
  floor: 2,
  ceiling: 3,
  rounder: 4,
  expTerms: 5,
  logTerms: 17,
  rootHalf: 27,
  table: 28,
  count: 29,
} as const;
/** A table has a knot at every float whose low bits, this many, are 0. */
export const KNOT_SHIFT = 12;

/** A point is this many numbers: the address of a row, a mass and an offset. */
export const POINT_NUMBERS = 3;

/** A step takes the lesser of two offers: the addresses of three rows, and two costs. */
export const stepBytes = (bits: Bits): number => 12 + bits / 4;

/**
 * Writes the steps of some records at `out`, and returns their end. `seeding` holds the address of the
 * table that renames rungs or 0, that of the climb's rows, and that of a blank row.
 */
type Compile = (
  descent: number,
  seeding: number,
  first: number,
  end: number,
  out: number,
) => number;
/** Adds the points from `first` up to `end` to a sum for each lane of the first `halves` of a row. */
type Gather = (
  form: number,
  first: number,
  end: number,
  constants: number,
  sums: number,
  halves: number,
) => void;

export interface Kernels {
  /** Makes the touched rows of an ascent infinite again. */
  clear32(ascent: number): void;
  clear64(ascent: number): void;
  climb32(ascent: number): void;
  climb64(ascent: number): void;
  compile32: Compile;
  compile64: Compile;
  descend32(firstStep: number, end: number): void;
  descend64(firstStep: number, end: number): void;
  fill(at: number, byte: number, length: number): void;
  survey(descent: number, first: number, end: number, sheet: number): void;
  gather32: Gather;
  gather64: Gather;
  /** Adds to each point's mass the lanes' `masses`, weighed. */
  scatter64(form: number, first: number, end: number, constants: number, masses: number): void;
}

/** src/run/kernel-fold.ts lays out their tables. */
export interface FoldKernels {
  beginFold(table: number, numbers: number): void;
  beginList(table: number): void;
  /** Records must come last first. */
  fold(first: number, end: number): void;
  endList(table: number): void;
}

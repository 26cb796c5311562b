// Lists and curves as they lie in the kernels' memory.
import { CALLED, curveFunction, type Form } from "../curves/forms.js";
import type { Arena } from "../kernel/arena.js";
import {
  type Bits,
  CONSTANT,
  KNOT_SHIFT,
  LOGISTIC,
  POINT_NUMBERS,
  ROW_BYTES,
} from "../kernel/contract.js";
import { gatherBy, scatterBy } from "../kernel/plain-weigh.js";
import type { TileAscent } from "../lists/ascent.js";
import { CLUSTER, pointsOf } from "../lists/clusters.js";
import { type Descent, segmentCount, segmentEnd } from "../lists/descent.js";
import type { List } from "../lists/shorten.js";

export interface ResidentAscent {
  readonly table: number;
  readonly rows: number;
  readonly touched: number;
}

export function loadAscent(arena: Arena, bits: Bits, ascent: TileAscent): ResidentAscent {
  const { count, coreCount } = ascent;
  const arcs = [arena.words(ascent.firstArc), arena.words(ascent.heads)];
  const costs = arena.numbers(bits, ascent.costs);
  const rows = arena.blankRows(bits, count);
  const touched = arena.zeros(count);
  const heap = [0, 1, 2].map(() => arena.zeros(4 * (coreCount + 2)));
  return {
    table: arena.words([...arcs, costs, coreCount, count, rows, touched, ...heap]),
    rows,
    touched,
  };
}

/** Starts a lane from a rung. */
export function addSource(
  arena: Arena,
  bits: Bits,
  at: ResidentAscent,
  lane: number,
  rung: number,
) {
  arena.floats(bits)[(at.rows + rung * ROW_BYTES) / (bits / 8) + lane] = 0;
  arena.views.u8[at.touched + rung] = 1;
}

export interface ResidentList {
  readonly list: List;
  readonly table: number;
  readonly rows: number;
  /** For each term, the address of each segment's first point, and of the end. */
  readonly points: readonly Uint32Array[];
}

function loadPoints(arena: Arena, bits: Bits, at: ResidentList, form: Form, column?: number) {
  const { descent, loads, columns, width } = at.list;
  const size = bits / 8;
  const start = arena.take(descent.count * POINT_NUMBERS * size * (width === CLUSTER ? 2 : 1));
  const numbers = arena.floats(bits);
  const { u32 } = arena.views;
  const ends = new Uint32Array(segmentCount(descent.count) + 1).fill(start);
  const found = new Float64Array(4);
  let next = start / size;
  for (let segment = 0, record = 0; segment + 1 < ends.length; segment++) {
    for (const end = segmentEnd(descent.count, segment); record < end; record++) {
      const load = (record * columns + (column ?? 0)) * width;
      if (loads[load] === 0) continue;
      found[0] = column === undefined ? 0 : loads[load];
      const count = width === CLUSTER ? pointsOf(loads, load, found) : 1;
      for (let i = 0; i < 2 * count; i += 2, next += POINT_NUMBERS) {
        u32[next * (size >> 2)] = at.rows + descent.slots[record] * ROW_BYTES;
        numbers[next + 1] = found[i];
        numbers[next + 2] = form.shift + form.sign * found[i + 1];
      }
    }
    ends[segment + 1] = next * size;
  }
  arena.top = start;
  arena.take(next * size - start);
  return ends;
}

/** A term without a column has a point of no mass at every record with a load. */
export function loadList(
  arena: Arena,
  bits: Bits,
  list: List,
  terms: readonly { form: Form; column?: number }[],
): ResidentList {
  const { descent } = list;
  const [firstArc, tails, slots, rungs] = [
    descent.firstArc,
    descent.tails,
    descent.slots,
    descent.rungs,
  ].map((array) => arena.addressOf(array));
  const costs = arena.addressOf(descent.costs, bits);
  const rows = arena.take(descent.slotCount * ROW_BYTES);
  const table = arena.words([firstArc, tails, costs, slots, rows, rungs]);
  const resident = { list, table, rows, points: [] };
  const points = terms.map(({ form, column }) => loadPoints(arena, bits, resident, form, column));
  return { ...resident, points };
}

/** The row that each record starts from. `renamed`, from `ascentFrom`, translates its rungs. */
export function loadSeeds(
  arena: Arena,
  { count, rungs, firstArc }: Descent,
  { rows, blank, renamed }: { rows: number; blank: number; renamed?: Uint32Array },
): number {
  const seeds = arena.take(4 * count);
  const { u32 } = arena.views;
  for (let record = 0, at = seeds / 4; record < count; record++, at++) {
    const rung = rungs[record] < 0 || !renamed ? rungs[record] : renamed[rungs[record]] - 1;
    if (rung >= 0) u32[at] = rows + rung * ROW_BYTES;
    else u32[at] = firstArc[record] === firstArc[record + 1] ? blank : 0;
  }
  return seeds;
}

function loadConstants(arena: Arena, bits: Bits, { kind, rate, knots }: Form): number {
  const values = new Array<number>(CONSTANT.count).fill(0);
  values[CONSTANT.one] = 1;
  values[CONSTANT.rate] = knots ? 2 ** -KNOT_SHIFT : rate;
  values[CONSTANT.floor] = knots?.floor ?? (bits === 32 ? -100 : -1021);
  values[CONSTANT.ceiling] = knots?.ceiling ?? (kind === LOGISTIC ? 1021 : Infinity);
  values[CONSTANT.rounder] = 1.5 * 2 ** (bits === 32 ? 23 : 52);
  values[CONSTANT.rootHalf] = Math.SQRT1_2;
  for (let i = 0, term = 1; CONSTANT.expTerms + i < CONSTANT.logTerms; term *= Math.LN2 / ++i) {
    values[CONSTANT.expTerms + i] = term;
  }
  for (let i = 0; CONSTANT.logTerms + i < CONSTANT.rootHalf; i++) {
    values[CONSTANT.logTerms + i] = (2 * Math.LOG2E) / (2 * i + 1);
  }
  const table = knots ? arena.numbers(32, knots.weights) : 0;
  const at = arena.numbers(
    bits,
    values.flatMap((value) => new Array<number>(128 / bits).fill(value)),
  );
  const tableAt = at / 4 + 4 * CONSTANT.table;
  arena.views.u32.fill(table, tableAt, tableAt + 4);
  return at;
}

/** One curve's kernels, over the points from `first` up to `end`. */
export interface Weigher {
  gather(first: number, end: number, sums: number, halves: number): void;
  scatter(first: number, end: number, masses: number): void;
}

export function loadWeigher(arena: Arena, bits: Bits, form: Form): Weigher {
  const { kind, curve } = form;
  if (kind === CALLED && curve) {
    const f = curveFunction(curve);
    return {
      gather: (first, end, sums) => gatherBy(arena.views, f, { bits, first, end }, sums),
      scatter: (first, end, masses) => scatterBy(arena.views, f, { bits, first, end }, masses),
    };
  }
  const constants = loadConstants(arena, bits, form);
  const { gather32, gather64, scatter64 } = arena.kernels;
  const gather = bits === 32 ? gather32 : gather64;
  return {
    gather: (first, end, sums, halves) => gather(kind, first, end, constants, sums, halves),
    scatter: (first, end, masses) => scatter64(kind, first, end, constants, masses),
  };
}

// A curve as it lies in the kernels' memory.
import { CALLED, curveFunction, type Form } from "../curves/forms.js";
import type { Arena } from "../kernel/arena.js";
import { type Bits, CONSTANT, KNOT_SHIFT, LOGISTIC } from "../kernel/contract.js";
import { gatherBy, scatterBy } from "../kernel/plain-weigh.js";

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

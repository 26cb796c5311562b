// Fields from sweeps, which store nothing: any number of decays and columns, exact or folded.
import type { RunOptions } from "@hierx/graph";
import type { Accuracy } from "@hierx/hierarchy";
import type { Scheduler } from "@hierx/parallel";
import type { Router } from "@hierx/sweep";
import {
  type Curve,
  countOf,
  exactCost,
  exactSums,
  foldedCost,
  foldedSums,
  nodesWithMass,
  reachOf,
  type Summed,
  type Sums,
} from "@hierx/sweep/internal";

export interface Folding {
  accuracy: Accuracy;
  /** Above 1, folds less than the accuracy would. Default 1. */
  effort?: number;
  /** Nodes that interact exactly with all others. */
  pins?: ArrayLike<number>;
  /** Says that the sums will be divided by, so that the smallest matter most. */
  isDivisor?: boolean;
}

export interface SweepRun extends RunOptions {
  scheduler?: Scheduler;
  /** Absent for exact sums. */
  folding?: Folding;
}

/**
 * The share of a sum that one fold may get wrong. The error grows about as its 0.4th power; these
 * leave the cities of docs/accuracy.md at about half of each level's ceiling.
 */
const TOLERANCES: Record<Accuracy, number> = { draft: 2.5e-4, standard: 2e-5, precise: 2e-6 };
/** The share of a folded sweep's cost that may go to working out doubtful origins exactly. */
const SECOND_LOOK = 0.15;
/** So few origins make one tile, whose survey would take as long as their exact sums. */
const TOO_FEW_TO_FOLD = 1000;
/** One pass holds all its sums in each worker's memory, at 25 to 75 bytes a node for each. */
const MOST_SUMS = { exact: 16, folded: 8 };
const MOST_NODES_TIMES_SUMS = 1.2e7;

const chunks = <Item>(items: readonly Item[], size: number): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );

/** The origins whose folded sums can be trusted least, lowest first, as many as are worth the time. */
function secondLook(
  router: Router,
  sums: Sums,
  folded: Summed & { doubtful: number[] },
  all = false,
) {
  const { curves, columns, isOrigin } = sums;
  const wanted = new Uint8Array(isOrigin.length);
  for (const node of folded.doubtful) wanted[node] = 1;
  if (!all && folded.doubtful.length === 0) return wanted;
  const scores = new Float64Array(isOrigin.length).fill(Infinity);
  for (const field of folded.fields) {
    const total = field.reduce((sum, value) => sum + value, 0);
    for (let node = 0; node < field.length; node++) {
      if (!wanted[node] && !(all && field[node] > 0)) continue;
      wanted[node] = 1;
      scores[node] = Math.min(scores[node], field[node] / total || 0);
    }
  }
  const isMass = nodesWithMass(columns, isOrigin.length);
  const budget = SECOND_LOOK * foldedCost(countOf(isOrigin), folded.fields.length);
  const workload = { columnCount: columns.length, isOrigin: wanted, isMass };
  const cost = curves.reduce(
    (sum, curve) => sum + exactCost(router, { ...workload, curve }, 16 * budget),
    0,
  );
  let room = Math.max(64, Math.floor((countOf(wanted) * budget) / cost));
  if (room >= countOf(wanted)) return wanted;
  const limit = scores.filter((score) => score < Infinity).sort()[room];
  for (let node = 0; node < wanted.length; node++) if (scores[node] < limit) room--;
  return wanted.map((_, node) =>
    Number(scores[node] < limit || (scores[node] === limit && room-- > 0)),
  );
}

/** Folds the positive masses, and works out exactly what must be or is in doubt. */
async function foldedPass(router: Router, sums: Sums, folding: Folding, run: SweepRun) {
  const { accuracy, effort = 1, isDivisor } = folding;
  const pins = Array.from(folding.pins ?? []);
  const split = sums.columns.map((column) => {
    const loose = pins.length > 0 ? column.slice() : column;
    const pinned = new Float64Array(pins.length > 0 ? column.length : 0);
    for (const pin of pins) [pinned[pin], loose[pin]] = [column[pin], 0];
    return { loose, pinned };
  });
  const loose = { ...sums, columns: split.map((each) => each.loose) };
  const folded = await foldedSums(router, loose, {
    ...run,
    tolerance: TOLERANCES[accuracy] / effort,
  });
  const isRedone = secondLook(router, loose, folded, isDivisor);
  for (const pin of pins) isRedone[pin] = sums.isOrigin[pin];
  if (isRedone.includes(1)) {
    const redone = await exactSums(router, { ...loose, isOrigin: isRedone }, run);
    folded.explored += redone.explored;
    for (const [term, field] of folded.fields.entries()) {
      const exact = redone.fields[term];
      for (let node = 0; node < field.length; node++) if (isRedone[node]) field[node] = exact[node];
    }
  }
  if (pins.length === 0) return folded;
  const columns = split.map((each) => each.pinned);
  return combined(folded, await exactSums(router, { ...sums, columns }, run), 1);
}

function combined(sum: Summed, more: Summed, sign: number): Summed {
  for (const [term, field] of sum.fields.entries()) {
    for (let node = 0; node < field.length; node++) field[node] += sign * more.fields[term][node];
  }
  return { fields: sum.fields, explored: sum.explored + more.explored };
}

const hasNegative = (column: Float64Array): boolean => {
  for (let node = 0; node < column.length; node++) if (column[node] < 0) return true;
  return false;
};

async function pass(router: Router, sums: Sums, run: SweepRun): Promise<Summed> {
  const { folding } = run;
  if (!folding || countOf(sums.isOrigin) <= TOO_FEW_TO_FOLD) return exactSums(router, sums, run);
  if (!sums.columns.some(hasNegative)) return foldedPass(router, sums, folding, run);
  const part = (sign: number) => {
    const columns = sums.columns.map((column) => column.map((mass) => Math.max(0, sign * mass)));
    return foldedPass(router, { ...sums, columns }, folding, run);
  };
  return combined(await part(1), await part(-1), -1);
}

/** The fields by curve, then column. Curves share their passes, but for those with a cutoff. */
export async function sweptFields(router: Router, sums: Sums, run: SweepRun): Promise<Summed> {
  const { curves, columns } = sums;
  // A cutoff shortens the list of a pass only if every curve in it has the same.
  const sharesPass = (curve: Curve) =>
    reachOf(curve) === Infinity && typeof curve.decay !== "function";
  const indices = [...curves.keys()];
  const room = Math.max(1, Math.floor(MOST_NODES_TIMES_SUMS / sums.isOrigin.length));
  const mostSums = Math.min(room, MOST_SUMS[run.folding ? "folded" : "exact"]);
  const groups = [
    ...chunks(
      indices.filter((i) => sharesPass(curves[i])),
      Math.max(1, Math.floor(mostSums / columns.length)),
    ),
    ...chunks(
      indices.filter((i) => !sharesPass(curves[i])),
      1,
    ),
  ];
  const all: Summed = { fields: [], explored: 0 };
  for (const group of groups) {
    for (const some of chunks([...columns.keys()], mostSums)) {
      const part = {
        ...sums,
        curves: group.map((i) => curves[i]),
        columns: some.map((k) => columns[k]),
      };
      const { fields, explored } = await pass(router, part, run);
      all.explored += explored;
      for (const [term, field] of fields.entries()) {
        all.fields[
          group[Math.floor(term / some.length)] * columns.length + some[term % some.length]
        ] = field;
      }
    }
  }
  return all;
}

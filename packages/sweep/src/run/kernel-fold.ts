// Hands a fold to assembly/fold.ts. The list that it writes stays in the kernels' memory.
import type { Arena } from "../kernel/arena.js";
import { DESCENT, type FoldKernels } from "../kernel/contract.js";
import { CLUSTER } from "../lists/clusters.js";
import type { Descent } from "../lists/descent.js";
import { EDGE_WEIGHT, type FoldRules, MERGE_WEIGHT } from "../lists/fold.js";
import type { Findings, List } from "../lists/shorten.js";
import type { ResidentList } from "./resident.js";

/** V8 switches to optimised code only between calls, so a fold is many short ones. */
const RECORDS_A_CALL = 1024;

/** The addresses of room for a list no longer than its parent. Only its end is ever touched. */
export function takeRoom(arena: Arena, { descent, columns }: List): number[] {
  const [records, arcs] = [descent.count, descent.tails.length];
  const words = [records + 1, arcs, arcs, records, records, 2 * CLUSTER * columns * records];
  return words.map((count) => arena.take(4 * count));
}

/** The findings must lie in the arena. */
export function foldInKernel(
  arena: Arena,
  kernels: FoldKernels,
  { parent, findings, rules }: { parent: ResidentList; findings: Findings; rules: FoldRules },
  [firstArc, tails, costs, slots, rungs, loads]: number[],
): List {
  const { descent, columns, width } = parent.list;
  const stride = CLUSTER * columns;
  const inside = arena.numbers(64, findings.inside);
  const risks = rules.risks.flatMap(({ isSmooth, first, second }) => [
    Number(isSmooth),
    arena.addressOf(first, 64),
    arena.addressOf(second, 64),
  ]);
  const addresses = (...arrays: ArrayBufferView[]) => arrays.map((array) => array.byteOffset);
  const table = arena.words([
    ...[DESCENT.firstArc, DESCENT.tails, DESCENT.costs, DESCENT.slots, DESCENT.rungs].map(
      (field) => arena.views.u32[parent.table / 4 + field],
    ),
    arena.addressOf(parent.list.loads, 64),
    width,
    columns,
    ...addresses(findings.notes, findings.kept, findings.renamed, findings.ceilings),
    inside,
    Number(findings.keepsOwn),
    arena.words(risks),
    rules.risks.length,
    arena.numbers(64, rules.allowed),
    arena.zeros(8 * stride * (descent.slotCount + 2)),
    arena.zeros(descent.slotCount),
    loads,
  ]);
  const numbers = [findings.bound, findings.flatUntil, MERGE_WEIGHT, EDGE_WEIGHT];
  const slotScratch = [arena.zeros(4 * descent.slotCount), arena.take(4 * descent.count)];
  const sizes = [descent.count, descent.tails.length, 0];
  const output = arena.words([firstArc, tails, costs, slots, rungs, ...slotScratch, ...sizes]);
  kernels.beginFold(table, arena.numbers(64, numbers));
  kernels.beginList(output);
  for (let end = descent.count; end > 0; end -= RECORDS_A_CALL) {
    kernels.fold(Math.max(0, end - RECORDS_A_CALL), end);
  }
  kernels.endList(output);

  const { u32, i32, f32, f64 } = arena.views;
  findings.inside.set(f64.subarray(inside / 8, inside / 8 + columns));
  const [record, arc, slotCount] = u32.subarray(output / 4 + 7, output / 4 + 10);
  const folded: Descent = {
    count: descent.count - record,
    slotCount,
    slots: u32.subarray(slots / 4 + record, slots / 4 + descent.count),
    rungs: i32.subarray(rungs / 4 + record, rungs / 4 + descent.count),
    firstArc: u32.subarray(firstArc / 4 + record, firstArc / 4 + descent.count + 1),
    tails: u32.subarray(tails / 4 + arc, tails / 4 + descent.tails.length),
    costs: f32.subarray(costs / 4 + arc, costs / 4 + descent.tails.length),
  };
  const clusters = f64.subarray(loads / 8 + record * stride, loads / 8 + descent.count * stride);
  return { descent: folded, columns, width: CLUSTER, loads: clusters };
}

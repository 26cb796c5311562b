// Lists as they lie in the kernels' memory.
import type { Form } from "../curves/forms.js";
import type { Arena } from "../kernel/arena.js";
import { type Bits, lanesOf, POINT_NUMBERS, ROW_BYTES, stepBytes } from "../kernel/contract.js";
import type { Numbers } from "../kernel/views.js";
import type { TileAscent } from "../lists/ascent.js";
import { CLUSTER, pointsOf } from "../lists/clusters.js";
import { SEGMENT, segmentCount, segmentEnd } from "../lists/descent.js";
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
  const rows = arena.take(count * ROW_BYTES);
  const touched = arena.filled(1, count);
  const heap = [0, 1, 2].map(() => arena.zeros(4 * (coreCount + 2)));
  const table = arena.words([...arcs, costs, coreCount, count, rows, touched, ...heap]);
  arena.kernels[`clear${bits}`](table);
  return { table, rows, touched };
}

/** Starts lanes from rungs: the first from `lane`, and each further one `step` lanes on. */
export function addSources(
  arena: Arena,
  bits: Bits,
  { rows, touched }: ResidentAscent,
  { rungs, lane, step }: { rungs: Uint32Array; lane: number; step: 0 | 1 },
): void {
  const costs = arena.floats(bits).subarray(rows / (bits / 8) + lane);
  const flags = arena.views.u8.subarray(touched);
  const lanes = lanesOf(bits) | 0;
  for (let i = 0; i < rungs.length; i++) {
    costs[rungs[i] * lanes + i * step] = 0;
    flags[rungs[i]] = 1;
  }
}

export interface ResidentList {
  readonly list: List;
  readonly table: number;
  readonly rows: number;
  /** For each term, the address of each segment's first point, and of the end. */
  readonly points: readonly Uint32Array[];
}

/** Without a column, it has a point of no mass at every record with a load. */
export interface Term {
  form: Form;
  column?: number;
}

const found = new Float64Array(4);

/** Writes the points of some records from `point` on, and returns the next. */
function writePoints(
  at: ResidentList,
  { form, column }: Term,
  { numbers, rows }: { numbers: Numbers; rows: Uint32Array },
  [first, end, point]: number[],
): number {
  const { descent, loads, columns, width } = at.list;
  const { shift, sign } = form;
  const words = numbers.BYTES_PER_ELEMENT >> 2;
  let next = point * POINT_NUMBERS;
  for (let record = first; record < end; record++) {
    const load = (record * columns + (column ?? 0)) * width;
    if (loads[load] === 0) continue;
    found[0] = column === undefined ? 0 : loads[load];
    found[1] = 0;
    const count = width === CLUSTER ? pointsOf(loads, load, found) : 1;
    for (let i = 0; i < 2 * count; i += 2, next += POINT_NUMBERS) {
      rows[next * words] = at.rows + descent.slots[record] * ROW_BYTES;
      numbers[next + 1] = found[i];
      numbers[next + 2] = shift + sign * found[i + 1];
    }
  }
  return (next / POINT_NUMBERS) | 0;
}

function loadPoints(arena: Arena, bits: Bits, at: ResidentList, term: Term): Uint32Array {
  const { descent, width } = at.list;
  const pointBytes = (POINT_NUMBERS * bits) / 8;
  const start = arena.take(descent.count * pointBytes * (width === CLUSTER ? 2 : 1));
  const views = {
    numbers: arena.floats(bits).subarray(start / (bits / 8)),
    rows: arena.views.u32.subarray(start / 4),
  };
  const ends = new Uint32Array(segmentCount(descent.count) + 1).fill(start);
  let count = 0;
  for (let segment = 0; segment + 1 < ends.length; segment++) {
    const end = segmentEnd(descent.count, segment);
    count = writePoints(at, term, views, [Math.max(0, end - SEGMENT), end, count]);
    ends[segment + 1] = start + count * pointBytes;
  }
  arena.top = start;
  arena.take(count * pointBytes);
  return ends;
}

export function loadList(
  arena: Arena,
  bits: Bits,
  list: List,
  terms: readonly Term[],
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
  const points = terms.map((term) => loadPoints(arena, bits, resident, term));
  return { ...resident, points };
}

/** The address of each segment's first step, and of the end. `seeding` is as the kernel takes it. */
export function loadSteps(
  arena: Arena,
  bits: Bits,
  at: ResidentList,
  seeding: number[],
): Uint32Array {
  const { count, tails } = at.list.descent;
  const table = arena.words(seeding);
  const ends = new Uint32Array(segmentCount(count) + 1);
  ends[0] = arena.take((count + tails.length) * stepBytes(bits));
  const compile = arena.kernels[`compile${bits}`];
  for (let segment = 0; segment + 1 < ends.length; segment++) {
    const end = segmentEnd(count, segment);
    ends[segment + 1] = compile(at.table, table, Math.max(0, end - SEGMENT), end, ends[segment]);
  }
  return ends;
}

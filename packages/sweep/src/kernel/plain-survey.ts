// The twin of the notes that assembly/survey.ts takes.
import {
  CEILING,
  DESCENT,
  LEAST,
  MEAN_LOSS,
  MOST,
  NO_WAY,
  NOTE_WORDS,
  ROW_BYTES,
  SCOUTS,
  SEEDED,
  SHEET,
  WAY,
  WORST_LOSS,
} from "./contract.js";
import type { Views } from "./views.js";

const ALLOWANCE = 1.0001;
const FAR_MARGIN = 0.1;
/** The byte of a row that says whether its seed is needed. */
const IS_SEEDED = 64;

/** Notes a record whose row, and those above it, hold their costs. */
export function survey(
  { u8, u32, i32, f32 }: Views,
  { descent, seed, sheet }: { descent: number; seed: number; sheet: number },
  record: number,
): void {
  const table = u32.subarray(descent / 4);
  const [bound, radius, marginShare] = f32.subarray(sheet / 4, sheet / 4 + 3);
  const kept = u32[sheet / 4 + SHEET.kept];
  const note = u32[sheet / 4 + SHEET.notes] / 4 + NOTE_WORDS * record;
  const rowOf = (slot: number): number => table[DESCENT.rows] + slot * ROW_BYTES;
  const costsAt = (row: number) => Array.from(f32.subarray(row / 4, row / 4 + SCOUTS));
  const row = rowOf(u32[table[DESCENT.slots] / 4 + record]);
  const costs = costsAt(row);
  const least = costs[0];
  f32[note + LEAST] = least;
  if (!(least <= bound)) return;

  const wantsProof = marginShare < 0;
  const most = (costs[1] + radius) * ALLOWANCE;
  const farthest = Math.min(bound, Math.max(...costs));
  const nearness = ((farthest - least) / farthest || 0) ** 2;
  const margin =
    marginShare * (FAR_MARGIN + nearness) * (farthest - least) + (ALLOWANCE - 1) * least;
  const ceiling = Math.min(bound, most);
  const isSeeded = seed !== 0 && f32[seed / 4] <= ceiling;
  u8[row + IS_SEEDED] = Number(isSeeded);
  f32[note + MOST] = most;
  f32[note + CEILING] = ceiling;
  i32[note + WAY] = isSeeded ? SEEDED : NO_WAY;

  const arcs = table[DESCENT.firstArc] / 4 + record;
  const isOnlyWay = u32[arcs + 1] - u32[arcs] === 1 && !isSeeded && !wantsProof;
  let bestSum = Infinity;
  let keptCount = 0;
  for (let arc = u32[arcs]; arc < u32[arcs + 1]; arc++) {
    const from = rowOf(u32[table[DESCENT.tails] / 4 + arc]);
    const offers = costsAt(from).map((cost) =>
      Math.fround(cost + f32[table[DESCENT.costs] / 4 + arc]),
    );
    const slacks = offers.map((offer, lane) => offer - costs[lane]);
    const isWanted = wantsProof || u8[from + IS_SEEDED] || slacks.some((slack) => slack <= margin);
    u8[kept + arc] = Number(isOnlyWay || Boolean(offers[0] <= ceiling && isWanted));
    keptCount += u8[kept + arc];
    const losses = isOnlyWay ? [0] : slacks.filter((_, lane) => costs[lane] <= bound);
    const sum = losses.reduce((a, b) => a + b, 0);
    if (wantsProof || isSeeded || !(isOnlyWay || losses.length >= 3) || !(sum < bestSum)) continue;
    bestSum = sum;
    i32[note + WAY] = arc;
    f32[note + MEAN_LOSS] = sum / losses.length;
    f32[note + WORST_LOSS] = Math.max(...losses);
  }
  if (i32[note + WAY] < 0 || keptCount < 2) return;
  const cost = f32[table[DESCENT.costs] / 4 + i32[note + WAY]];
  f32[note + WORST_LOSS] += f32[sheet / 4 + SHEET.unseen] * cost * nearness;
}

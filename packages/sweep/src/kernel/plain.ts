// The twin of assembly/sweep.ts: its oracle in tests, and the fallback without WASM SIMD.
import { NodeHeap } from "@hierx/graph/internal";
import {
  ASCENT,
  type Bits,
  DESCENT,
  type Kernels,
  lanesOf,
  ROW_BYTES,
  SHEET,
  stepBytes,
} from "./contract.js";
import { survey } from "./plain-survey.js";
import { gatherBy, scatterBy, weightOf } from "./plain-weigh.js";
import type { Views } from "./views.js";

const floatsOf = (views: Views, bits: Bits) => (bits === 32 ? views.f32 : views.f64);

function clear(views: Views, bits: Bits, ascent: number): void {
  const table = views.u32.subarray(ascent / 4);
  const lanes = lanesOf(bits);
  for (let rung = 0; rung < table[ASCENT.count]; rung++) {
    if (!views.u8[table[ASCENT.touched] + rung]) continue;
    views.u8[table[ASCENT.touched] + rung] = 0;
    const row = (table[ASCENT.rows] / ROW_BYTES + rung) * lanes;
    floatsOf(views, bits).fill(Infinity, row, row + lanes);
  }
}

function climb(views: Views, bits: Bits, ascent: number): void {
  const { u8, u32 } = views;
  const table = u32.subarray(ascent / 4);
  const numbers = floatsOf(views, bits);
  const lanes = lanesOf(bits);
  const rowOf = (rung: number): number => (table[ASCENT.rows] / ROW_BYTES + rung) * lanes;
  const heap = new NodeHeap();
  const isDue = new Uint8Array(table[ASCENT.count]);
  const expand = (rung: number): void => {
    const arcs = table[ASCENT.firstArc] / 4 + rung;
    for (let arc = u32[arcs]; arc < u32[arcs + 1]; arc++) {
      const head = u32[table[ASCENT.heads] / 4 + arc];
      const cost = numbers[table[ASCENT.costs] / (bits / 8) + arc];
      let fell = Infinity;
      for (let lane = 0, from = rowOf(rung), to = rowOf(head); lane < lanes; lane++) {
        const held = numbers[to + lane];
        numbers[to + lane] = Math.min(held, numbers[from + lane] + cost);
        if (numbers[to + lane] < held) fell = Math.min(fell, numbers[to + lane]);
      }
      if (fell === Infinity) continue;
      u8[table[ASCENT.touched] + head] = isDue[head] = 1;
      if (head < table[ASCENT.coreCount]) heap.push(head, fell);
    }
  };
  for (let rung = table[ASCENT.count] - 1; rung >= 0; rung--) {
    if (u8[table[ASCENT.touched] + rung]) expand(rung);
  }
  while (heap.size > 0) {
    const rung = heap.pop();
    if (!isDue[rung]) continue;
    isDue[rung] = 0;
    expand(rung);
  }
}

interface Offer {
  row: number;
  cost: number;
}

/** A record's row, and the offers of its seed and its arcs. */
function offersOf(views: Views, bits: Bits, descent: number, record: number, seed: number) {
  const { u32 } = views;
  const table = u32.subarray(descent / 4);
  const rowOf = (slot: number): number => table[DESCENT.rows] + slot * ROW_BYTES;
  const offers: Offer[] = seed ? [{ row: seed, cost: 0 }] : [];
  const arcs = table[DESCENT.firstArc] / 4 + record;
  for (let arc = u32[arcs]; arc < u32[arcs + 1]; arc++) {
    const cost = floatsOf(views, bits)[table[DESCENT.costs] / (bits / 8) + arc];
    offers.push({ row: rowOf(u32[table[DESCENT.tails] / 4 + arc]), cost });
  }
  return { to: rowOf(u32[table[DESCENT.slots] / 4 + record]), offers };
}

/** The row of the climb that a record starts from, or 0. */
function seedOf(
  { u32, i32 }: Views,
  descent: number,
  record: number,
  [renamed, rows]: Iterable<number>,
) {
  const old = i32[u32[descent / 4 + DESCENT.rungs] / 4 + record];
  const rung = old < 0 || renamed === 0 ? old : u32[renamed / 4 + old] - 1;
  return rung < 0 ? 0 : rows + rung * ROW_BYTES;
}

function takeLesser(views: Views, bits: Bits, to: number, a: Offer, b: Offer): void {
  const numbers = floatsOf(views, bits);
  const [target, first, second] = [to / (bits / 8), a.row / (bits / 8), b.row / (bits / 8)];
  for (let lane = 0; lane < lanesOf(bits); lane++) {
    numbers[target + lane] = Math.min(
      numbers[first + lane] + a.cost,
      numbers[second + lane] + b.cost,
    );
  }
}

/** Calls `take` with each step of a record. */
function eachStep(
  { to, offers }: { to: number; offers: Offer[] },
  blank: number,
  take: (to: number, a: Offer, b: Offer) => void,
): void {
  const first = offers[0] ?? { row: blank, cost: 0 };
  take(to, first, offers[1] ?? first);
  for (const offer of offers.slice(2)) take(to, { row: to, cost: 0 }, offer);
}

function compile(views: Views, bits: Bits, [descent, seeding, first, end, out]: number[]): number {
  const data = new DataView(views.u8.buffer);
  const seeds = views.u32.subarray(seeding / 4, seeding / 4 + 3);
  let step = out;
  for (let record = first; record < end; record++) {
    const offers = offersOf(views, bits, descent, record, seedOf(views, descent, record, seeds));
    eachStep(offers, seeds[2], (to, a, b) => {
      views.u32.set([to, a.row, b.row], step / 4);
      data[`setFloat${bits}`](step + 12, a.cost, true);
      data[`setFloat${bits}`](step + 12 + bits / 8, b.cost, true);
      step += stepBytes(bits);
    });
  }
  return step;
}

function descend(views: Views, bits: Bits, first: number, end: number): void {
  const data = new DataView(views.u8.buffer);
  const costAt = (at: number) =>
    bits === 32 ? data.getFloat32(at, true) : data.getFloat64(at, true);
  const { u32 } = views;
  for (let step = first; step < end; step += stepBytes(bits)) {
    const a = { row: u32[step / 4 + 1], cost: costAt(step + 12) };
    const b = { row: u32[step / 4 + 2], cost: costAt(step + 12 + bits / 8) };
    takeLesser(views, bits, u32[step / 4], a, b);
  }
}

export function plainKernels(memory: { readonly views: Views }): Kernels {
  const gather =
    (bits: Bits): Kernels["gather32"] =>
    (form, first, end, constants, sums, halves) => {
      const weight = weightOf(memory.views, bits, form, constants);
      gatherBy(memory.views, weight, { bits, first, end }, sums, (halves * lanesOf(bits)) / 2);
    };
  return {
    clear32: (ascent) => clear(memory.views, 32, ascent),
    clear64: (ascent) => clear(memory.views, 64, ascent),
    climb32: (ascent) => climb(memory.views, 32, ascent),
    climb64: (ascent) => climb(memory.views, 64, ascent),
    compile32: (...given) => compile(memory.views, 32, given),
    compile64: (...given) => compile(memory.views, 64, given),
    descend32: (first, end) => descend(memory.views, 32, first, end),
    descend64: (first, end) => descend(memory.views, 64, first, end),
    fill: (at, byte, length) => memory.views.u8.fill(byte, at, at + length),
    survey(descent, first, end, sheet) {
      const { views } = memory;
      const table = views.u32.subarray(sheet / 4);
      for (let record = first; record < end; record++) {
        const seed = seedOf(views, descent, record, [table[SHEET.renamed], table[SHEET.climbed]]);
        const offers = offersOf(views, 32, descent, record, seed);
        eachStep(offers, table[SHEET.blank], (to, a, b) => takeLesser(views, 32, to, a, b));
        survey(views, { descent, seed, sheet }, record);
      }
    },
    gather32: gather(32),
    gather64: gather(64),
    scatter64(form, first, end, constants, masses) {
      const weight = weightOf(memory.views, 64, form, constants);
      scatterBy(memory.views, weight, { bits: 64, first, end }, masses);
    },
  };
}

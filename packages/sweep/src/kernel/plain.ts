// The twin of assembly/sweep.ts: its oracle in tests, and the fallback without WASM SIMD.
import { NodeHeap } from "@hierx/graph/internal";
import { ASCENT, type Bits, DESCENT, type Kernels, lanesOf, ROW_BYTES, SHEET } from "./contract.js";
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

function descend(views: Views, bits: Bits, descent: number, record: number, from: number): void {
  const { u32 } = views;
  const table = u32.subarray(descent / 4);
  const numbers = floatsOf(views, bits);
  const lanes = lanesOf(bits);
  const rowOf = (slot: number): number => (table[DESCENT.rows] / ROW_BYTES + slot) * lanes;
  const to = rowOf(u32[table[DESCENT.slots] / 4 + record]);
  const seed = from / (bits / 8);
  if (seed) numbers.copyWithin(to, seed, seed + lanes);
  else numbers.fill(Infinity, to, to + lanes);
  const arcs = table[DESCENT.firstArc] / 4 + record;
  for (let arc = u32[arcs]; arc < u32[arcs + 1]; arc++) {
    const above = rowOf(u32[table[DESCENT.tails] / 4 + arc]);
    const cost = numbers[table[DESCENT.costs] / (bits / 8) + arc];
    for (let lane = 0; lane < lanes; lane++) {
      numbers[to + lane] = Math.min(numbers[to + lane], numbers[above + lane] + cost);
    }
  }
}

export function plainKernels(memory: { readonly views: Views }): Kernels {
  const gather =
    (bits: Bits): Kernels["gather32"] =>
    (form, first, end, constants, sums, halves) => {
      const weight = weightOf(memory.views, bits, form, constants);
      gatherBy(memory.views, weight, { bits, first, end }, sums, (halves * lanesOf(bits)) / 2);
    };
  const descendAll =
    (bits: Bits): Kernels["descend32"] =>
    (descent, seeds, first, end) => {
      for (let record = first; record < end; record++) {
        descend(memory.views, bits, descent, record, memory.views.u32[seeds / 4 + record]);
      }
    };
  return {
    clear32: (ascent) => clear(memory.views, 32, ascent),
    clear64: (ascent) => clear(memory.views, 64, ascent),
    climb32: (ascent) => climb(memory.views, 32, ascent),
    climb64: (ascent) => climb(memory.views, 64, ascent),
    descend32: descendAll(32),
    descend64: descendAll(64),
    survey(descent, first, end, sheet) {
      const { u32, i32 } = memory.views;
      for (let record = first; record < end; record++) {
        const old = i32[u32[descent / 4 + DESCENT.rungs] / 4 + record];
        const rung = old < 0 ? -1 : u32[u32[sheet / 4 + SHEET.renamed] / 4 + old] - 1;
        const seed = rung < 0 ? 0 : u32[sheet / 4 + SHEET.climbed] + rung * ROW_BYTES;
        descend(memory.views, 32, descent, record, seed);
        survey(memory.views, { descent, seed, sheet }, record);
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

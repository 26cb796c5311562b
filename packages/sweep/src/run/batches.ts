// The last step of every sweep: a tile's origins climb and descend, a row's worth at a time.
import { lanesOf, POINT_NUMBERS, ROW_BYTES } from "../kernel/contract.js";
import type { TileAscent } from "../lists/ascent.js";
import { SEGMENT, segmentCount, segmentEnd } from "../lists/descent.js";
import { addSources, loadAscent, loadSteps, type ResidentList } from "./resident.js";
import type { Tile, Workbench } from "./workbench.js";

/** Takes the costs of a batch, whose first origin is the tile's `first`, segment by segment. */
export interface Sink {
  begin?(first: number, count: number): void;
  take(segment: number, first: number, count: number): void;
  end?(first: number, count: number): void;
}

/** The record of each rung, or -1. */
function recordsOf({ list, ascent, renamed }: Tile): Int32Array {
  const { count, rungs } = list.descent;
  const records = new Int32Array(ascent.count).fill(-1);
  for (let record = 0; record < count; record++) {
    const rung = rungs[record] < 0 || !renamed ? rungs[record] : renamed[rungs[record]] - 1;
    if (rung >= 0) records[rung] = record;
  }
  return records;
}

/** Hides from the sink each origin's cost to itself. Later records still need it. */
function withoutSelf(bench: Workbench, tile: Tile, at: ResidentList, sink: Sink): Sink {
  const { count, slots } = tile.list.descent;
  const records = recordsOf(tile);
  const cellsBySegment = new Map<number, number[]>();
  return {
    ...sink,
    begin(first, size) {
      cellsBySegment.clear();
      for (let lane = 0; lane < size; lane++) {
        const record = records[tile.sources[first + lane]];
        if (record < 0) continue;
        const segment = segmentCount(count) - 1 - Math.floor((count - 1 - record) / SEGMENT);
        const cell = (at.rows + slots[record] * ROW_BYTES) / (bench.bits / 8) + lane;
        cellsBySegment.set(segment, [...(cellsBySegment.get(segment) ?? []), cell]);
      }
      sink.begin?.(first, size);
    },
    take(segment, first, size) {
      const costs = bench.arena.floats(bench.bits);
      const cells = cellsBySegment.get(segment) ?? [];
      for (const cell of cells) costs[cell] = Infinity;
      sink.take(segment, first, size);
      for (const cell of cells) costs[cell] = 0;
    },
  };
}

export function runBatches(bench: Workbench, tile: Tile<TileAscent>, at: ResidentList, to: Sink) {
  const { arena, bits } = bench;
  const { kernels } = arena;
  const descend = kernels[`descend${bits}`];
  const { sources, renamed } = tile;
  const up = loadAscent(arena, bits, tile.ascent);
  const steps = loadSteps(arena, bits, at, [renamed?.byteOffset ?? 0, up.rows, bench.blank[bits]]);
  const sink = bench.plan.selfInteraction ? to : withoutSelf(bench, tile, at, to);
  const rungs = new Uint32Array(lanesOf(bits));
  for (let first = 0; first < sources.length; first += rungs.length) {
    const count = Math.min(rungs.length, sources.length - first);
    // Spare lanes repeat an origin, since infinite costs are slower to weigh.
    rungs.fill(sources[first]).set(sources.subarray(first, first + count));
    kernels[`clear${bits}`](up.table);
    addSources(arena, bits, up, { rungs, lane: 0, step: 1 });
    kernels[`climb${bits}`](up.table);
    sink.begin?.(first, count);
    for (let segment = 0; segment + 1 < steps.length; segment++) {
      descend(steps[segment], steps[segment + 1]);
      sink.take(segment, first, count);
    }
    sink.end?.(first, count);
  }
}

/** Writes the tile's sums to `out`, by origin and then term. */
export function gatherSink(
  bench: Workbench,
  tile: Tile,
  at: ResidentList,
  out: Float64Array,
): Sink {
  const { termCount, plan } = bench;
  const half = lanesOf(bench.bits) / 2;
  return {
    begin: () => bench.clearSums(),
    take: (segment, _, count) => bench.gather(at, segment, count > half ? 2 : 1),
    end(first, count) {
      for (let term = 0; term < termCount; term++) {
        const inside = tile.inside[term % plan.columns];
        for (let lane = 0; lane < count; lane++) {
          out[(first + lane) * termCount + term] = bench.sumOf(term, lane) + inside;
        }
      }
    },
  };
}

/** Leaves each target's sum in its points, for `collectScattered`. */
export function scatterSink(bench: Workbench, tile: Tile, at: ResidentList): Sink {
  const { arena, weighers, sums, sumBytes } = bench;
  const { masses = new Float64Array(0), columns } = bench.plan;
  return {
    begin(first, count) {
      bench.clearSums();
      for (let lane = 0; lane < count; lane++) {
        const origin = tile.stretch.first + first + lane;
        for (let k = 0; k < columns; k++) {
          arena.views.f64[(sums + k * sumBytes) / 8 + lane] = masses[origin * columns + k];
        }
      }
    },
    take(segment) {
      for (const [term, ends] of at.points.entries()) {
        const lanes = sums + (term % columns) * sumBytes;
        weighers[Math.floor(term / columns)].scatter(ends[segment], ends[segment + 1], lanes);
      }
    },
  };
}

/** Adds the points' sums to `out`, by target and then term, and empties them. */
export function collectScattered(bench: Workbench, at: ResidentList, out: Float64Array): void {
  const { f64 } = bench.arena.views;
  const { loads, descent } = at.list;
  for (const [term, ends] of at.points.entries()) {
    for (let record = 0, sum = ends[0] / 8 + 1; record < descent.count; record++) {
      if (loads[record] === 0) continue;
      out[(loads[record] - 1) * bench.termCount + term] += f64[sum];
      f64[sum] = 0;
      sum += POINT_NUMBERS;
    }
  }
}

/** Writes the costs within the bound to `out`, by origin and then target. */
export function tableSink(bench: Workbench, at: ResidentList, out: Float64Array): Sink {
  const { loads, descent } = at.list;
  const { targetCount, bound } = bench.plan;
  return {
    take(segment, first, count) {
      const { f64 } = bench.arena.views;
      const end = segmentEnd(descent.count, segment);
      for (let record = Math.max(0, end - SEGMENT); record < end; record++) {
        if (loads[record] === 0) continue;
        const row = (at.rows + descent.slots[record] * ROW_BYTES) / 8;
        const column = first * targetCount + loads[record] - 1;
        for (let lane = 0; lane < count; lane++) {
          if (f64[row + lane] <= bound) out[column + lane * targetCount] = f64[row + lane];
        }
      }
    },
  };
}

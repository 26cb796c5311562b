import { blockCount, type Chunk, LANES } from "@hierx/hierarchy/internal";
import type { DecayFunction } from "../decay/decay.js";
import type { Bands, Side } from "../workspace/sides.js";
import { CLASSES_PER_SPREAD, type Curve, relativeSlope, spreadWeight } from "./curve.js";

export interface CellSpreads {
  offset: Float32Array;
  spread: Float32Array;
}

/** A row is taken to be used up to this many times its least cost, however far its parent is. */
const WIDEST_BAND = 3;
/** The first-order correction may take away at most this much of a weight, so none turns negative. */
const LARGEST_CORRECTION = 0.95;

/** The weights of a chunk whose costs are floats. */
export function weighFloats(
  { columns, cells, costs }: Chunk,
  weights: Float32Array,
  { offset, spread, curve, f }: CellSpreads & { curve: Curve; f: DecayFunction },
): void {
  for (let column = 0; column < columns.length; column++) {
    const cell = cells[columns[column]];
    for (let entry = column * LANES; entry < (column + 1) * LANES; entry++) {
      const cost = Math.max(0, costs[entry] + offset[cell]);
      if (cost === Infinity) weights[entry] = 0;
      else if (spread[cell] > 0) weights[entry] = spreadWeight(curve, cost, spread[cell]);
      else weights[entry] = f(cost) / curve.scale;
    }
  }
}

/** Lays out the offsets of a chunk's cells as the `weigh` kernel reads them. */
export function gatherOffsets(
  { cells }: Chunk,
  { offset, spread }: CellSpreads,
  to: Float32Array,
): void {
  for (let i = 0; i < cells.length; i++) {
    to[2 * i] = offset[cells[i]];
    to[2 * i + 1] = spread[cells[i]] * CLASSES_PER_SPREAD;
  }
}

/** A node meets itself only as a zone facing a zone, so that one weight is all there is to drop. */
export function dropSelfWeights(
  chunk: Chunk,
  weights: Float32Array | Uint16Array,
  { rows, cells }: { rows: Side; cells: Side },
): void {
  for (let block = 0; block < blockCount(chunk); block++) {
    const firstRow = (chunk.firstBlock + block) * LANES;
    for (let column = chunk.blockStart[block]; column < chunk.blockStart[block + 1]; column++) {
      if (!hasZeroCost(chunk, column)) continue;
      const node = cells.zones[chunk.cells[chunk.columns[column]]];
      for (let lane = 0; node >= 0 && lane < LANES; lane++) {
        if (rows.zones[firstRow + lane] === node) weights[column * LANES + lane] = 0;
      }
    }
  }
}

function hasZeroCost({ costs }: Chunk, column: number): boolean {
  for (let lane = 0; lane < LANES; lane++) if (costs[column * LANES + lane] === 0) return true;
  return false;
}

/**
 * A row is used in a narrow band of costs, from its own range to its parent's. The decay's relative
 * slope is about the same across it, so one number per row turns a shift in cost into a factor.
 */
export function writeSlopes(
  bands: Bands,
  slopes: Float32Array,
  { curve, first, end }: { curve: Curve; first: number; end: number },
): void {
  slopes.fill(0, first, end);
  const { range, parent, deepest, shallowest } = bands;
  for (let row = first; row < end; row++) {
    const near = range[Math.floor(row / LANES)];
    if (near <= 0) continue;
    const above = parent[row] < 0 ? Infinity : range[Math.floor(parent[row] / LANES)];
    const slope = relativeSlope(
      curve,
      near,
      Math.max(1.2 * near, Math.min(above, WIDEST_BAND * near)),
    );
    const worst = Math.max(-slope * deepest[row], -slope * shallowest[row]);
    slopes[row] = worst > LARGEST_CORRECTION ? (slope * LARGEST_CORRECTION) / worst : slope;
  }
}

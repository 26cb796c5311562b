import { type CellOffsets, LANES } from "../store/costs.js";
import type { MeasuredTree } from "./measure.js";
import { type Detours, SUMS } from "./offsets.js";
import type { PairFinder } from "./pairs.js";

// Offsets are first measured from origins too near to store a cell, and come out too high for those
// that do, by a factor that differs between networks and biases the field by a percent or two. So a
// sample of stored costs is tried against the costs to the zones that they stand for.

/**
 * Shared among the blocks by their zones, so about this many for each level of blocks. It is
 * generous: a tenth as many give 0.74% for 7% less search, and four times as many gain nothing.
 */
export const TRIALS_PER_LEVEL = 150_000;
/** From 1 to 32, the error stays within 0.01. */
const MOST_TRIALS_PER_COLUMN = 8;
/**
 * A cell's own trials outweigh the estimate from its size class once it has this many. From 1 to
 * 64, the error stays within 0.01.
 */
const PRIOR_TRIALS = 8;
/** One for each power of 4 zones that 32 bits can count. */
const SIZE_CLASSES = 16;

function randomZone({ end, mass }: MeasuredTree, top: number, random: () => number): number {
  let cell = top;
  while (end[cell] > cell + 1) {
    let left = random() * mass[cell];
    const last = end[cell];
    for (cell++; end[cell] < last && left >= mass[cell]; cell = end[cell]) left -= mass[cell];
  }
  return cell;
}

/** Spreads `count` trials evenly over the columns that the finder has just written. */
export function recordTrials(
  { search, writer, trials }: PairFinder,
  tree: MeasuredTree,
  { firstColumn, count, random }: { firstColumn: number; count: number; random: () => number },
): void {
  const step = Math.max((writer.columnCount - firstColumn) / count, 1 / MOST_TRIALS_PER_COLUMN);
  for (let along = firstColumn + random() * step; along < writer.columnCount; along += step) {
    const column = Math.floor(along);
    const cell = writer.cells[column];
    if (tree.zone[cell] >= 0) continue;
    const at = search.find(tree.place[randomZone(tree, cell, random)]);
    for (let lane = 0; lane < LANES; lane++) {
      const extra = search.costs[at + lane] - writer.costs[column * LANES + lane];
      if (Number.isFinite(extra)) trials.record(cell, 1 / LANES, extra);
    }
  }
}

/** Brings offsets and spreads to the mean and variance that the trials found. */
export function calibrate(
  { offset, spread }: Omit<CellOffsets, "range">,
  { zoneCount, radius }: MeasuredTree,
  { sums }: Detours,
): void {
  const sizeClass = (cell: number): number => (31 - Math.clz32(zoneCount[cell])) >> 1;
  /** Scales `values` by size class to what was found, then moves each towards its own finding. */
  const fit = (values: Float32Array, power: number, found: (cell: number) => number): void => {
    const [founds, expected] = [new Float64Array(SIZE_CLASSES), new Float64Array(SIZE_CLASSES)];
    for (let cell = 0; cell < values.length; cell++) {
      if (sums[SUMS * cell] === 0 || radius[cell] === 0) continue;
      const unit = power === 1 ? radius[cell] : radius[cell] * radius[cell];
      founds[sizeClass(cell)] += found(cell) / unit;
      expected[sizeClass(cell)] += (sums[SUMS * cell] * values[cell]) / unit;
    }
    const factors = founds.map((sum, size) =>
      Math.min(2, Math.max(0, (sum + 1) / (expected[size] + 1))),
    );
    for (let cell = 0; cell < values.length; cell++) {
      const prior = PRIOR_TRIALS * factors[sizeClass(cell)] * values[cell];
      values[cell] = (prior + found(cell)) / (PRIOR_TRIALS + sums[SUMS * cell]);
    }
  };
  fit(offset, 1, (cell) => sums[SUMS * cell + 1]);
  for (let cell = 0; cell < spread.length; cell++) spread[cell] *= spread[cell];
  fit(spread, 2, (cell) => {
    const at = SUMS * cell;
    return sums[at + 2] - offset[cell] * (2 * sums[at + 1] - offset[cell] * sums[at]);
  });
  for (let cell = 0; cell < spread.length; cell++)
    spread[cell] = Math.sqrt(Math.max(0, spread[cell]));
}

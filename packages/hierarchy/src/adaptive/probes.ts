import type { LaneSearch } from "@hierx/sweep/internal";
import { FARTHEST } from "@hierx/sweep/internal";
import { LANES } from "../store/costs.js";

/**
 * A block that has blocks below it samples this many cells as probes, or none. 4 give 1.03%, and 64
 * give 0.70% for 16% more search.
 */
const PROBES = 16;

/**
 * A block with fewer columns takes over its parent's probes as well, if they are not too far. On
 * the city, 1 and 32 change nothing.
 */
export const FEW_COLUMNS = 8;

/**
 * Cells that stand for the far field of a block: a systematic sample of its columns by mass. Columns
 * are in tree order, so the sample is spread over all directions. A heavy cell may appear many times.
 */
export function chooseProbes(
  columns: Uint32Array,
  inherited: number[],
  mass: Float32Array,
): number[] {
  const pool = columns.length < FEW_COLUMNS ? [...columns, ...new Set(inherited)] : columns;
  let total = 0;
  for (let i = 0; i < pool.length; i++) total += mass[pool[i]];
  const probes: number[] = [];
  for (let i = 0, passed = 0; i < pool.length; i++) {
    passed += mass[pool[i]];
    while ((probes.length + 0.5) * total < passed * PROBES) probes.push(pool[i]);
  }
  return probes;
}

const counts = new Float64Array(LANES);

/** Writes each lane's mean cost to the probes that it reaches. Returns the largest cost. */
export function meanCosts(
  search: Pick<LaneSearch, "survey">,
  places: ArrayLike<number>,
  means: Float64Array,
): number {
  means.fill(0);
  counts.fill(0);
  let farthest = 0;
  for (let i = 0; i < places.length; i++) {
    // As float32, so that the order in which a path was summed leaves no trace.
    const survey = search.survey(places[i]);
    if (survey[FARTHEST] > farthest) farthest = survey[FARTHEST];
    for (let lane = 0; lane < LANES; lane++) {
      const cost = survey[lane];
      if (cost === Infinity) continue;
      means[lane] += cost;
      counts[lane]++;
    }
  }
  for (let lane = 0; lane < LANES; lane++) means[lane] /= counts[lane] || 1;
  return farthest;
}

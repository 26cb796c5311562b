import { sharedArray } from "@hierx/graph";
import type { Settings } from "../settings.js";

/**
 * Every zone keeps some weight, so that the tree serves other activities too. For the activity that
 * is known, 0.005 gives 0.76% and 0.5 gives 0.73%.
 */
const FLOOR = 0.05;

/** Each destination's share of the known activities, scaled to a mean of about 1. */
export function activityWeights(settings: Settings): Float32Array | undefined {
  const { activity = [], isDestination, pinnedNodes } = settings;
  if (activity.length === 0) return undefined;
  const counts = isDestination.slice();
  for (const node of pinnedNodes) counts[node] = 0;
  const weights = sharedArray(Float32Array, counts.length).fill(FLOOR);
  for (const values of activity) {
    let total = 0;
    let zones = 0;
    for (let node = 0; node < counts.length; node++) {
      total += counts[node] * Math.abs(values[node]);
      zones += counts[node];
    }
    if (!(total > 0 && total < Infinity)) continue;
    const scale = zones / total / activity.length;
    for (let node = 0; node < counts.length; node++) {
      weights[node] += counts[node] * Math.abs(values[node]) * scale;
    }
  }
  return weights;
}

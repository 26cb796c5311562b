// Any curve as straight lines between knots, 2,048 to each doubling of the cost.
import { type Graph, InputError, sharedArray } from "@hierx/graph";
import { KNOT_SHIFT } from "../kernel/contract.js";
import { bitsOf, floatOf } from "../kernel/plain-weigh.js";
import type { DecayFunction } from "./decay.js";

export interface Knots {
  /** The first knot, which stands for every cost below it too, and the last, which weighs 0. */
  floor: number;
  ceiling: number;
  /** At most 1. NaN where the curve has no valid weight, which matters only if a path costs that. */
  weights: Float32Array;
}

export const knotCost = (floor: number, knot: number): number =>
  floatOf(bitsOf(floor) + knot * 2 ** KNOT_SHIFT);

/** A step finer than this share of the mean cost moves no result, and is not looked for. */
const FINEST_QUANTUM = 1e-4;

/** The largest step of which every cost is a whole multiple, or 0. */
export function quantumOf({ cost }: Graph): number {
  let total = 0;
  for (let arc = 0; arc < cost.length; arc++) total += cost[arc];
  const finest = (FINEST_QUANTUM * total) / cost.length;
  const offStep = (value: number, step: number): number =>
    Math.abs(value - step * Math.round(value / step));
  let quantum = 0;
  for (let arc = 0; arc < cost.length; arc++) {
    if (cost[arc] === 0 || (quantum > 0 && offStep(cost[arc], quantum) <= 1e-3 * finest)) continue;
    let [larger, smaller] = [cost[arc], quantum];
    while (smaller > 1e-3 * finest) [larger, smaller] = [smaller, offStep(larger, smaller)];
    if (larger < finest) return 0;
    quantum = cost[arc] / Math.round(cost[arc] / larger);
  }
  return quantum;
}

/** `f`, with each jump that lies between two whole steps of cost drawn as a slope between them. */
function withSlopedJumps(f: DecayFunction, quantum: number): DecayFunction {
  return (cost) => {
    const steps = Math.floor(cost / quantum);
    const [low, middle, high] = [0, 0.5, 1].map((part) => f((steps + part) * quantum));
    const jumps = Math.abs(middle - (low + high) / 2) > 0.45 * Math.abs(high - low);
    return jumps ? low + (high - low) * (cost / quantum - steps) : f(cost);
  };
}

export function sampleKnots(
  curve: DecayFunction,
  { cost }: Graph,
  quantum: number,
): { knots: Knots; weights: Float64Array; scale: number } {
  let [least, total] = [Infinity, 0];
  for (let arc = 0; arc < cost.length; arc++) {
    if (cost[arc] > 0 && cost[arc] < least) least = cost[arc];
    total += cost[arc];
  }
  if (total === 0) [least, total] = [1, 1];
  const lowest = Math.max(least / 2, total / cost.length / 2 ** 14 || 0);
  const floor = 2 ** Math.floor(Math.log2(Number.isFinite(lowest) ? lowest : 1));
  const ceiling = 2 ** Math.ceil(Math.log2(total) + 1);
  const count = (bitsOf(ceiling) - bitsOf(floor)) / 2 ** KNOT_SHIFT;
  const f = quantum > 0 ? withSlopedJumps(curve, quantum) : curve;
  const weights = new Float64Array(count + 2);
  let scale = 0;
  for (let knot = 0; knot < count; knot++) {
    try {
      weights[knot] = f(knot === 0 ? 0 : knotCost(floor, knot));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      weights.fill(Number.NaN, knot, count);
      break;
    }
    if (weights[knot] > scale) scale = weights[knot];
  }
  scale ||= 1;
  const singles = sharedArray(Float32Array, weights.length);
  for (let knot = 0; knot < count; knot++) {
    weights[knot] /= scale;
    // Numbers too small to be normal take a slow path in the processor.
    singles[knot] = weights[knot] < 1e-30 ? 0 : weights[knot];
  }
  return { knots: { floor, ceiling, weights: singles }, weights, scale };
}

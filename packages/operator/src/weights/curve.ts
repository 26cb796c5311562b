import { InputError, sharedArray } from "@hierx/graph";
import { CODE_SHIFT } from "@hierx/hierarchy/internal";
import type { DecayFunction } from "../decay/decay.js";
import { WEIGHT_SHIFT } from "../kernels/contract.js";

/** A spread is rounded to one of this many multiples of 2% of the cost. */
export const SPREAD_CLASSES = 16;
export const CLASSES_PER_SPREAD = 50;
/** An even spread with standard deviation 1 reaches this far each way. */
const HALF_WIDTH = Math.sqrt(3);

/**
 * A decay sampled at every cost that a 16-bit code can hold. It stands in for the function on other
 * threads, and gives means over ranges of cost.
 */
export interface Curve {
  /** Weights are stored divided by this power of two, which brings the largest to at most 1. */
  scale: number;
  /** The code of sample 0, which stands for cost 0. */
  base: number;
  costs: Float64Array;
  weights: Float64Array;
  /** The integral from each sample to the last. From that end, small tails keep their digits. */
  tails: Float64Array;
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

function codeBelow(cost: number): number {
  float[0] = cost;
  return floatBits[0] >> CODE_SHIFT;
}

export function sampleCurve(f: DecayFunction, { low, high }: { low: number; high: number }): Curve {
  const base = codeBelow(low);
  const size = codeBelow(high) - base + 2;
  const [costs, weights, tails] = [0, 1, 2].map(() => sharedArray(Float64Array, size));
  let largest = 0;
  for (let i = 0; i < size; i++) {
    floatBits[0] = i === 0 ? 0 : (base + i) << CODE_SHIFT;
    costs[i] = float[0];
    weights[i] = f(costs[i]);
    largest = Math.max(largest, weights[i]);
  }
  if (!(largest < Infinity))
    throw new InputError("The decay is infinite at some cost: rescale it.");
  const scale = largest > 0 ? 2 ** Math.ceil(Math.log2(largest)) : 1;
  for (let i = size - 1; i >= 0; i--) {
    weights[i] /= scale;
    if (i === size - 1) continue;
    tails[i] = tails[i + 1] + ((weights[i] + weights[i + 1]) / 2) * (costs[i + 1] - costs[i]);
  }
  return { scale, base, costs, weights, tails };
}

const sampleBelow = ({ base, costs }: Curve, cost: number): number =>
  Math.max(0, Math.min(costs.length - 2, codeBelow(cost) - base));

function tailAt(curve: Curve, cost: number): number {
  const { costs, weights, tails } = curve;
  const i = sampleBelow(curve, cost);
  return tails[i + 1] + ((weights[i] + weights[i + 1]) / 2) * (costs[i + 1] - cost);
}

/** The mean weight of costs spread evenly around `cost`, which cancels the bias of a convex decay. */
export function spreadWeight(curve: Curve, cost: number, spread: number): number {
  const reach = HALF_WIDTH * Math.min(spread, (cost * (SPREAD_CLASSES - 1)) / CLASSES_PER_SPREAD);
  // Below this the difference of two tails has lost its digits, and the spread does not matter.
  if (!(reach > cost * 1e-3)) return curve.weights[sampleBelow(curve, cost)];
  return Math.max(0, tailAt(curve, cost - reach) - tailAt(curve, cost + reach)) / (2 * reach);
}

/** The mean slope between two costs over the mean weight. */
export function relativeSlope(curve: Curve, near: number, far: number): number {
  const from = sampleBelow(curve, near);
  const to = sampleBelow(curve, far);
  const area = curve.tails[from] - curve.tails[to];
  return area > 0 ? (curve.weights[to] - curve.weights[from]) / area : 0;
}

/** Fills in the 16-bit weights of one spread class. The last is 0, for unreachable pairs. */
export function tabulate(curve: Curve, spreadClass: number, table: Uint16Array): void {
  const { costs } = curve;
  const smallestNormal = 1 << (23 - WEIGHT_SHIFT);
  for (let i = 0; i < costs.length - 1; i++) {
    float[0] = spreadWeight(curve, costs[i], (costs[i] * spreadClass) / CLASSES_PER_SPREAD);
    const code = (floatBits[0] + (1 << (WEIGHT_SHIFT - 1))) >> WEIGHT_SHIFT;
    table[i] = code < smallestNormal ? 0 : code;
  }
  table[costs.length - 1] = 0;
}

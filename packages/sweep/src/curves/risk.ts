// How far a sum can move when mass is shifted or merged, by the shape of the curve at that cost.
import { KNOT_SHIFT } from "../kernel/contract.js";
import { bitsOf, floatOf } from "../kernel/plain-weigh.js";
import { type DecaySpec, namedFunction } from "./decay.js";
import type { Knots } from "./knots.js";

/** Costs fall into bins by the top bits of their float32: 32 to each doubling, infinity included. */
const BIN_SHIFT = 18;
const BINS = (bitsOf(Infinity) >> BIN_SHIFT) + 2;

export const binOf = (cost: number): number => (cost > 0 ? bitsOf(cost) >> BIN_SHIFT : 0);

/**
 * By bin. For a smooth curve, the largest first and fourth derivative from that cost on. For one
 * with edges, running totals of how much the weight and its slope change below that cost.
 */
export interface Risk {
  isSmooth: boolean;
  first: Float64Array;
  second: Float64Array;
}

/** Bounds on the first and the fourth derivative, as multiples of the weight. */
function steepness(spec: DecaySpec, cost: number, weight: number): [number, number] {
  if (spec.name === "power") {
    const [p, t] = [spec.exponent, cost + spec.offset];
    return [p / t, (p * (p + 1) * (p + 2) * (p + 3)) / t ** 4];
  }
  if (spec.name === "gaussian") {
    const z = cost / spec.sigma;
    return [z / spec.sigma, (3 + z ** 4) / spec.sigma ** 4];
  }
  const { scale } = spec as { scale: number };
  const share = spec.name === "logistic" ? 1 - weight : 1;
  return [share / scale, share / scale ** 4];
}

export function smoothRisk(spec: DecaySpec, scale: number): Risk {
  const f = namedFunction(spec);
  const [first, second] = [new Float64Array(BINS), new Float64Array(BINS)];
  for (let bin = BINS - 3; bin >= 0; bin--) {
    const cost = floatOf(bin << BIN_SHIFT);
    const weight = f(cost);
    const [slope, bend] = steepness(spec, cost, weight);
    first[bin] = Math.max(first[bin + 1], (slope * weight) / scale || 0);
    second[bin] = Math.max(second[bin + 1], (bend * weight) / scale || 0);
  }
  return { isSmooth: true, first, second };
}

export function edgeRisk({ floor }: Knots, weights: Float64Array): Risk {
  const [first, second] = [new Float64Array(BINS), new Float64Array(BINS)];
  let lastSlope = 0;
  // The fall to 0 at the last knot is past every path.
  for (let knot = 0, bits = bitsOf(floor); knot < weights.length - 3; knot++) {
    const next = bits + (1 << KNOT_SHIFT);
    const change = weights[knot + 1] - weights[knot] || 0;
    const slope = change / (floatOf(next) - floatOf(bits));
    const bin = knot === 0 ? 0 : bits >> BIN_SHIFT;
    first[bin + 1] += Math.abs(change);
    second[bin + 1] += Math.abs(slope - lastSlope);
    lastSlope = slope;
    bits = next;
  }
  // Summed from the far end, so that a small tail keeps its digits.
  for (const totals of [first, second]) {
    let above = 0;
    for (let bin = BINS - 1; bin >= 0; bin--) [totals[bin], above] = [-above, above + totals[bin]];
  }
  return { isSmooth: false, first, second };
}

/**
 * The RMS error, over a tile's origins, of a unit of mass whose cost is off by about `width`. Its
 * true cost lies from `low` to `high`, and the origins' costs to it differ by `range`.
 */
export function edgeError(risk: Risk, low: number, high: number, width: number, range: number) {
  const from = binOf(low);
  const to = binOf(high) + 1;
  const change = risk.first[to] - risk.first[from];
  if (change === 0) return 0;
  const span = Math.max(width, range);
  const turning = risk.second[to] - risk.second[from];
  // The cost over which the change happens: next to nothing at a step, the whole span on a slope.
  const length = Math.max(width, Math.min(span, change / turning));
  return (change * width) / Math.sqrt(span * length);
}

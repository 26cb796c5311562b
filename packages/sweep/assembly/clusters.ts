// A cluster is six doubles: mass, mean, second and third moment, near and far end. The twins are
// src/lists/clusters.ts and, for the risks, src/curves/risk.ts.
import { item } from "./rows";

export const CLUSTER: usize = 48;
export const MEAN: usize = 8;
export const SECOND: usize = 16;
export const THIRD: usize = 24;
export const NEAR: usize = 32;
export const FAR: usize = 40;

export function move(from: usize, offset: f64, to: usize): void {
  store<f64>(to, load<f64>(from));
  store<f64>(to, load<f64>(from, MEAN) + offset, MEAN);
  store<f64>(to, load<f64>(from, SECOND), SECOND);
  store<f64>(to, load<f64>(from, THIRD), THIRD);
  store<f64>(to, load<f64>(from, NEAR) + offset, NEAR);
  store<f64>(to, load<f64>(from, FAR) + offset, FAR);
}

// Writes to `to` the cluster at `first`, `offset` further on, merged with that at `second`.
export function merge(first: usize, offset: f64, second: usize, to: usize): void {
  const a = load<f64>(first);
  const b = load<f64>(second);
  const mean = load<f64>(first, MEAN) + offset;
  const gap = load<f64>(second, MEAN) - mean;
  const step = gap / (a + b);
  const between = gap * step * a * b;
  const spreadA = load<f64>(first, SECOND);
  const spreadB = load<f64>(second, SECOND);
  const lean = step * (between * (a - b) + 3 * (a * spreadB - b * spreadA));
  store<f64>(to, a + b);
  store<f64>(to, mean + step * b, MEAN);
  store<f64>(to, spreadA + (spreadB + between), SECOND);
  store<f64>(to, load<f64>(first, THIRD) + (load<f64>(second, THIRD) + lean), THIRD);
  const near = f64x2.splat(load<f64>(first, NEAR) + offset);
  const far = f64x2.splat(load<f64>(first, FAR) + offset);
  v128.store64_lane(to, f64x2.pmin(near, v128.load64_splat(second, NEAR)), 0, NEAR);
  v128.store64_lane(to, f64x2.pmax(far, v128.load64_splat(second, FAR)), 0, FAR);
}

export function binOf(cost: f64): u32 {
  const bits = reinterpret<i32>(cost as f32);
  return select<i32>(bits >> 18, 0, bits > 0);
}

export function edgeError(
  first: usize,
  second: usize,
  low: f64,
  high: f64,
  width: f64,
  range: f64,
): f64 {
  const from = binOf(low);
  const to = binOf(high) + 1;
  const change = item<f64>(first, to) - item<f64>(first, from);
  if (change === 0) return 0;
  const span = max(width, range);
  const turning = item<f64>(second, to) - item<f64>(second, from);
  return (change * width) / sqrt(span * max(width, min(span, change / turning)));
}

import { deviation, mean, quantile } from "../statistics.js";
import { binOf, binStart } from "./truth.js";

/** A sampled pair, with its exact cost and the one that the operator uses. */
export interface Pair {
  from: number;
  to: number;
  cost: number;
  used: number;
}

export interface DistanceBin {
  from: number;
  to: number;
  pairs: number;
  /** Of the relative error in cost. */
  mean: number;
  rmse: number;
  p5: number;
  p95: number;
  /** Per kernel, the mean relative error in a pair's weight. */
  interactionBias: number[];
}

type Kernel = (cost: number) => number;

const costError = ({ cost, used }: Pair): number => used / cost - 1;

/** Leaves out pairs of weight 0, which have no relative error, and those that underflow to it. */
export function interactionBias(pairs: Pair[], f: Kernel): number {
  const errors = pairs.map(({ cost, used }) => f(used) / f(cost) - 1);
  return mean(errors.filter((error) => Math.abs(error) < 1e200));
}

export function groupBy<T>(items: readonly T[], key: (item: T) => number): [number, T[]][] {
  const groups = new Map<number, T[]>();
  for (const item of items) {
    const group = groups.get(key(item)) ?? [];
    groups.set(key(item), group);
    group.push(item);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

export function distanceBins(pairs: Pair[], unit: number, kernels: Kernel[]): DistanceBin[] {
  return groupBy(pairs, ({ cost }) => binOf(cost, unit)).map(([bin, members]) => {
    const errors = members.map(costError);
    return {
      from: bin < 0 ? 0 : binStart(bin, unit),
      to: binStart(bin + 1, unit),
      pairs: members.length,
      mean: mean(errors),
      rmse: Math.sqrt(mean(errors.map((error) => error * error))),
      p5: quantile(errors, 0.05),
      p95: quantile(errors, 0.95),
      interactionBias: kernels.map((f) => interactionBias(members, f)),
    };
  });
}

/** The paper's μ and σ: the mean and the spread of the relative error in cost. */
export function costMoments(pairs: Pair[]): { mu: number; sigma: number } {
  const errors = pairs.map(costError);
  return { mu: mean(errors), sigma: deviation(errors) };
}

/** The paper's second-order estimate for a power law, far beyond its offset. */
export const predictedBias = (beta: number, { mu, sigma }: { mu: number; sigma: number }): number =>
  (beta * (beta + 1) * sigma ** 2) / 2 - beta * mu;

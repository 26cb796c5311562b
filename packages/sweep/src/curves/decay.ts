/** A named decay, as plain data. All parameters but `exponent` are in the network's cost unit. */
export type DecaySpec =
  | { name: "power"; offset: number; exponent: number }
  | { name: "exponential"; scale: number }
  | { name: "gaussian"; sigma: number }
  | { name: "step"; cutoff: number }
  | { name: "linear"; cutoff: number }
  | { name: "logistic"; midpoint: number; scale: number }
  /** Straight lines between the points and 0 beyond the last. A repeated cost makes a step. */
  | { name: "table"; costs: readonly number[]; weights: readonly number[] };

/** Must be finite and not negative from cost 0 upwards. It is called on the calling thread only. */
export type DecayFunction = (cost: number) => number;

export type Decay = DecaySpec | DecayFunction;

function tableFunction({ costs, weights }: DecaySpec & { name: "table" }): DecayFunction {
  return (cost) => {
    let low = 0;
    let high = costs.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (costs[middle] < cost) low = middle + 1;
      else high = middle;
    }
    if (low === 0 || low === costs.length) return weights[low] ?? 0;
    const along = (cost - costs[low - 1]) / (costs[low] - costs[low - 1]);
    return (1 - along) * weights[low - 1] + along * weights[low];
  };
}

export function namedFunction(spec: DecaySpec): DecayFunction {
  switch (spec.name) {
    case "power": {
      const { offset, exponent } = spec;
      // A general power takes ten times as long as a division.
      if (exponent === 1) return (cost) => 1 / (cost + offset);
      if (exponent === 2) return (cost) => 1 / ((cost + offset) * (cost + offset));
      return (cost) => (cost + offset) ** -exponent;
    }
    case "exponential":
      return (cost) => Math.exp(-cost / spec.scale);
    case "gaussian":
      return (cost) => Math.exp((-0.5 * cost * cost) / (spec.sigma * spec.sigma));
    case "step":
      return (cost) => (cost <= spec.cutoff ? 1 : 0);
    case "linear":
      return (cost) => Math.max(0, 1 - cost / spec.cutoff);
    case "logistic":
      return (cost) => 1 / (1 + Math.exp((cost - spec.midpoint) / spec.scale));
    case "table":
      return tableFunction(spec);
  }
}

/** The cost beyond which the weight is 0. */
export function cutoffOf(decay: Decay): number {
  if (typeof decay === "function") return Infinity;
  if (decay.name === "table") return decay.costs[decay.costs.length - 1];
  return decay.name === "step" || decay.name === "linear" ? decay.cutoff : Infinity;
}

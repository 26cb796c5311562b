import type { Decay, DecaySpec } from "./decay.js";

function formula(spec: DecaySpec, cost: (value: number) => string): string {
  switch (spec.name) {
    case "power":
      return `(c + ${cost(spec.offset)})^-${spec.exponent}`;
    case "exponential":
      return `exp(-c / ${cost(spec.scale)}), halving every ${cost(spec.scale * Math.LN2)}`;
    case "gaussian":
      return `exp(-(c / ${cost(spec.sigma)})^2 / 2)`;
    case "step":
      return `1 up to and including ${cost(spec.cutoff)}, then 0`;
    case "linear":
      return `max(0, 1 - c / ${cost(spec.cutoff)})`;
    case "logistic":
      return `1 / (1 + exp((c - ${cost(spec.midpoint)}) / ${cost(spec.scale)}))`;
    case "table":
      return `a table of ${spec.costs.length} points, 0 beyond ${cost(spec.costs[spec.costs.length - 1])}`;
  }
}

/** The formula with its units, to print beside a result. */
export function describeDecay(
  decay: Decay,
  { costUnit = "unknown" }: { costUnit?: "seconds" | "unknown" } = {},
): string {
  const inSeconds = costUnit === "seconds";
  const cost = (value: number): string => `${Number(value.toPrecision(5))}${inSeconds ? " s" : ""}`;
  const shape = typeof decay === "function" ? "a custom function" : formula(decay, cost);
  return `f(c) = ${shape}, with c in ${inSeconds ? "seconds" : "the network's cost unit"}`;
}

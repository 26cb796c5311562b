// Furness's method: scale rows and columns in turn, until every total is met.
import type { LinearOperator } from "../linear-operator.js";
import type { Convergence, Market } from "./measure.js";
import { product } from "./products.js";
import { over, presence, sum, times } from "./vectors.js";

/** Where totals cannot be met, as on an island with more workers than jobs, factors run away. */
const FACTOR_LIMIT = 1e15;
const ROUNDING = 1e-6;
/** Each removes most of what a sketch still gets wrong. */
const MOST_CORRECTIONS = 6;

/** Demand and supply with the same total, and 1 at the origins that reach any supply. */
export interface Totals {
  served: Float64Array;
  demand: Float64Array;
  supply: Float64Array;
}

export interface Limits {
  tolerance: number;
  maxIterations: number;
}

export interface Balanced {
  originFactors: Float64Array;
  factors: Float64Array;
  /** `F'(A * P)`. */
  pull: Float64Array;
  convergence: Convergence;
}

type Context = Pick<Market, "operator" | "run">;

/** A and B are fixed only up to a common factor: give B a supply-weighted geometric mean of 1. */
function normalise(factors: Float64Array, supply: Float64Array): void {
  let logSum = 0;
  for (let node = 0; node < supply.length; node++) {
    if (supply[node] > 0) logSum += supply[node] * Math.log(factors[node]);
  }
  const mean = Math.exp(logSum / sum(supply));
  for (let node = 0; node < supply.length; node++) {
    if (supply[node] === 0) continue;
    factors[node] = Math.min(Math.max(factors[node] / mean, 1 / FACTOR_LIMIT), FACTOR_LIMIT);
  }
}

/** `filled` is each destination's arrivals over its supply. */
function imbalance(filled: Float64Array, supply: Float64Array) {
  let [error, gap] = [0, 0];
  for (let node = 0; node < supply.length; node++) {
    if (supply[node] === 0) continue;
    error = Math.max(error, Math.abs(filled[node] - 1));
    gap += supply[node] * Math.abs(filled[node] - 1);
  }
  return { error, misplaced: gap > 0 ? gap / (2 * sum(supply)) : 0 };
}

/** Meets the origins' totals with the given factors of the destinations. */
async function step({ operator, run }: Context, totals: Totals, factors: Float64Array) {
  const { served, demand, supply } = totals;
  const quiet = { operator, run: { signal: run.signal } };
  const originFactors = over(served, await product(quiet, "apply", times(factors, supply)));
  const pull = await product(quiet, "applyTransposed", times(originFactors, demand));
  return { originFactors, factors, pull, gap: imbalance(times(factors, pull), supply) };
}

export async function balance(
  context: Context,
  totals: Totals,
  { tolerance, maxIterations }: Limits,
  start = { factors: presence(totals.supply), iterations: 0 },
): Promise<Balanced> {
  const iterate = async (factors: Float64Array, iterations: number): Promise<Balanced> => {
    context.run.onProgress?.({ stage: "Balancing", done: iterations, total: maxIterations });
    const { gap, ...state } = await step(context, totals, factors);
    return { ...state, convergence: { converged: gap.error <= tolerance, iterations, ...gap } };
  };
  let state = await iterate(start.factors, Math.min(maxIterations, start.iterations + 1));
  let [best, least] = [state, state.convergence.misplaced];
  while (!state.convergence.converged && state.convergence.iterations < maxIterations) {
    const { pull } = state;
    const factors = state.factors.map((factor, node) => factor / (factor * pull[node] || 1));
    normalise(factors, totals.supply);
    state = await iterate(factors, state.convergence.iterations + 1);
    // In exact arithmetic this never rises. If it does, the factors have outgrown the precision.
    const { misplaced } = state.convergence;
    if (!(misplaced <= 1.01 * least + ROUNDING)) break;
    if (misplaced <= least + ROUNDING) best = state;
    least = Math.min(least, misplaced);
  }
  return best;
}

/**
 * Totals under which the sketch has the same factors B as the true operator has under the real ones.
 * Each is scaled by the ratio of the sketch's sum to the true one at its node.
 */
async function corrected(rough: Context, totals: Totals, truth: Omit<Balanced, "convergence">) {
  const { originFactors, factors, pull } = truth;
  const reach = await product(rough, "apply", times(factors, totals.supply));
  const trips = times(originFactors, totals.demand);
  const roughPull = await product(
    rough,
    "applyTransposed",
    trips.map((some, node) => (reach[node] > 0 ? some : 0)),
  );
  const demand = times(trips, reach);
  const supply = times(totals.supply, over(roughPull, pull));
  const scale = sum(demand) / sum(supply) || 1;
  // The sketch must see the same masses B * S, so its factors make up for the change in its supply.
  const adjusted = { served: totals.served, demand, supply: supply.map((some) => some * scale) };
  return { adjusted, ratios: over(adjusted.supply, totals.supply) };
}

/** Iterates on the sketch, and corrects it by the true operator until that gains nothing more. */
export async function balanceBySketch(
  context: Context & { sketch: LinearOperator },
  totals: Totals,
  limits: Limits,
): Promise<Balanced> {
  const rough = { operator: context.sketch, run: { signal: context.run.signal } };
  const inner = { ...limits, tolerance: Math.max(limits.tolerance / 2, 1e-6) };
  const first = await balance({ ...rough, run: context.run }, totals, inner);
  let { factors } = first;
  let sketched = first.convergence;
  let best: Balanced | undefined;
  for (let round = 0; ; round++) {
    const { gap, ...truth } = await step(context, totals, factors);
    const last = best?.convergence.misplaced ?? Infinity;
    const { iterations } = first.convergence;
    const convergence = { converged: gap.error <= limits.tolerance, iterations, ...gap };
    if (gap.misplaced < last || convergence.converged) best = { ...truth, convergence };
    if (convergence.converged || round === MOST_CORRECTIONS || !(gap.misplaced < last / 2)) break;
    const { adjusted, ratios } = await corrected(rough, totals, truth);
    const start = { factors: over(factors, ratios), iterations: 0 };
    // What could not be balanced will not be now, but soon settles where it was.
    const maxIterations = first.convergence.converged
      ? inner.maxIterations
      : Math.ceil(iterations / 20);
    const next = await balance(
      { ...rough, run: context.run },
      adjusted,
      { ...inner, maxIterations },
      start,
    );
    sketched = { ...next.convergence, iterations };
    // A destination that the sketch does not reach takes a plain step.
    factors = next.factors.map(
      (factor, node) =>
        factor * ratios[node] || factors[node] / (factors[node] * truth.pull[node] || 1),
    );
    normalise(factors, totals.supply);
  }
  const result = best as Balanced;
  if (result.convergence.converged || !sketched.converged) return result;
  // An approximate operator meets the totals only to within its error, and the sketch met them.
  if (context.operator.isFolded) return { ...result, convergence: sketched };
  const { iterations } = result.convergence;
  return balance(context, totals, limits, { factors: result.factors, iterations });
}

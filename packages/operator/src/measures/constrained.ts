// Constrained gravity models. The trips from i to j are A_i P_i B_j S_j F_ij; singly has B = 1.
import { InputError } from "@hierx/graph";
import type { Convergence, Market, MeasureOptions, Outcome } from "./measure.js";
import { checkConserved, divisor, inReach, product } from "./products.js";
import { inWords, over, presence, sum, times } from "./vectors.js";

/** Where totals cannot be met, as on an island with more workers than jobs, factors run away. */
const FACTOR_LIMIT = 1e15;
const ROUNDING = 1e-6;

const inverse = (values: Float64Array) => over(presence(values), values);

export async function singlyConstrained(market: Market): Promise<Outcome> {
  const reach = await divisor(market, "apply", market.supply);
  const demand = inReach(market, "demand", reach);
  const pull = await product(market, "applyTransposed", over(demand, reach));
  const arrivals = times(inReach(market, "supply", pull), pull);
  checkConserved(market, sum(arrivals), sum(demand));
  const extras = [{ name: "arrivals", values: arrivals }];
  return { values: inverse(reach), formula: "A = 1 / F S", extras };
}

function checkedSettings(market: Market, options: MeasureOptions) {
  const { tolerance = 1e-4, maxIterations = 1000, rescale = false } = options;
  if (!(tolerance >= 1e-6 && tolerance < 1)) {
    throw new InputError(`The tolerance must be at least 1e-6 and below 1, but is ${tolerance}.`);
  }
  if (!Number.isInteger(maxIterations) || maxIterations < 1) {
    throw new InputError(
      `The iteration limit must be a whole number of 1 or more, but is ${maxIterations}.`,
    );
  }
  const [demand, supply] = [sum(market.demand), sum(market.supply)];
  if (!rescale && Math.abs(demand - supply) > 1e-6 * demand) {
    throw new InputError(
      `A doubly constrained model needs equal totals, but demand is ${inWords(demand)} and ` +
        `supply is ${inWords(supply)}; make them equal, or ask to rescale the supply.`,
    );
  }
  return { tolerance, maxIterations };
}

/** The demand and supply that can reach each other, with the supply scaled to the same total. */
async function matchedTotals(market: Market) {
  const reach = await divisor(market, "apply", market.supply);
  const demand = inReach(market, "demand", reach);
  const supply = inReach(market, "supply", await divisor(market, "applyTransposed", demand));
  const supplyScale = sum(supply) > 0 ? sum(demand) / sum(supply) : 1;
  if (Math.abs(supplyScale - 1) > 1e-6) {
    const factor = supplyScale.toPrecision(6);
    market.warnings.push(`The supply in reach was multiplied by ${factor} to match the demand.`);
  }
  return { served: presence(reach), demand, supply: supply.map((some) => some * supplyScale) };
}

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

/** Furness's method: scale rows and columns in turn. */
async function balance(market: Market, tolerance: number, maxIterations: number) {
  const { served, demand, supply } = await matchedTotals(market);
  const quiet = { operator: market.operator, run: { signal: market.run.signal } };
  const step = async (factors: Float64Array, iterations: number) => {
    market.run.onProgress?.({ stage: "Balancing", done: iterations, total: maxIterations });
    const originFactors = over(served, await product(quiet, "apply", times(factors, supply)));
    const pull = await product(quiet, "applyTransposed", times(originFactors, demand));
    const filled = times(factors, pull);
    const gap = imbalance(filled, supply);
    const convergence: Convergence = { converged: gap.error <= tolerance, iterations, ...gap };
    return { originFactors, factors, filled, convergence };
  };
  let state = await step(presence(supply), 1);
  let [best, least] = [state, state.convergence.misplaced];
  while (!state.convergence.converged && state.convergence.iterations < maxIterations) {
    const { filled } = state;
    const factors = state.factors.map((factor, node) => factor / (filled[node] || 1));
    normalise(factors, supply);
    state = await step(factors, state.convergence.iterations + 1);
    // In exact arithmetic this never rises. If it does, the factors have outgrown the precision.
    const { misplaced } = state.convergence;
    if (!(misplaced <= 1.01 * least + ROUNDING)) break;
    if (misplaced <= least + ROUNDING) best = state;
    least = Math.min(least, misplaced);
  }
  return best;
}

export async function doublyConstrained(market: Market, options: MeasureOptions): Promise<Outcome> {
  const { tolerance, maxIterations } = checkedSettings(market, options);
  const { originFactors, factors, convergence } = await balance(market, tolerance, maxIterations);
  const { converged, iterations, error, misplaced } = convergence;
  if (!converged) {
    const patience = iterations === maxIterations ? "allow more iterations, or " : "";
    market.warnings.push(
      `Balancing did not converge in ${inWords(iterations)} iterations: ` +
        `${inWords(100 * misplaced)}% of trips end in the wrong place, and the worst destination ` +
        `is ${inWords(100 * error)}% off; ${patience}look for islands or a steep decay that keep ` +
        "demand from supply.",
    );
  }
  const extras = [{ name: "destination_factor", values: factors }];
  const formula = "A = 1 / F (B * S), with B = 1 / F'(A * P)";
  return { values: originFactors, formula, extras, convergence };
}

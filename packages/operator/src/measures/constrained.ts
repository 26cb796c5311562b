// Constrained gravity models. The trips from i to j are A_i P_i B_j S_j F_ij; singly has B = 1.
import { InputError } from "@hierx/graph";
import { balance, balanceBySketch } from "./balance.js";
import type { Market, MeasureOptions, Outcome } from "./measure.js";
import { checkConserved, divisor, inReach, product } from "./products.js";
import { inWords, over, presence, sum, times } from "./vectors.js";

const inverse = (values: Float64Array) => over(presence(values), values);
const inverseOf = (sum: number): number => inverse(Float64Array.of(sum))[0];

export async function singlyConstrained(market: Market): Promise<Outcome> {
  const reach = await divisor(market, "apply", market.supply);
  const demand = inReach(market, "demand", reach);
  const pull = await product(market, "applyTransposed", over(demand, reach));
  const arrivals = times(inReach(market, "supply", pull), pull);
  checkConserved(market, sum(arrivals), sum(demand));
  const extras = [{ name: "arrivals", values: arrivals }];
  const basis = { activity: market.supply, sums: reach, finish: inverseOf, isWhole: true };
  return { values: inverse(reach), formula: "A = 1 / F S", extras, basis };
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

export async function doublyConstrained(market: Market, options: MeasureOptions): Promise<Outcome> {
  const limits = checkedSettings(market, options);
  const { maxIterations } = limits;
  const { sketch } = options;
  const totals = await matchedTotals(market);
  const { originFactors, factors, convergence } = await (sketch
    ? balanceBySketch({ ...market, sketch }, totals, limits)
    : balance(market, totals, limits));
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
  const basis = {
    activity: times(factors, totals.supply),
    sums: inverse(originFactors),
    finish: inverseOf,
    isWhole: false,
  };
  return { values: originFactors, formula, extras, convergence, basis };
}

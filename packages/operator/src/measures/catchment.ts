// Floating catchment areas: supply is shared among the demand in reach, then summed at each origin.
import { InputError } from "@hierx/graph";
import type { Market, MeasureOptions, Outcome } from "./measure.js";
import { checkConserved, divisor, inReach, product, withoutNoise } from "./products.js";
import { over, presence, sum, times } from "./vectors.js";

/** `F (S / F'claims)`, so that `claims` times the result sums to the supply in reach. */
async function shareSupply(market: Market, claims: Float64Array) {
  const pressure = await divisor(market, "applyTransposed", claims);
  const supply = inReach(market, "supply", pressure);
  const activity = over(supply, pressure);
  const shares = await product(market, "apply", activity);
  checkConserved(market, sum(times(claims, shares)), sum(supply));
  return { shares, basis: { activity, sums: shares, isWhole: false } };
}

export async function twoStep(market: Market): Promise<Outcome> {
  const { shares: values, basis } = await shareSupply(market, market.demand);
  inReach(market, "demand", withoutNoise(market, values));
  return { values, formula: "F (S / F'P)", extras: [], basis };
}

export async function threeStep(market: Market, options: MeasureOptions): Promise<Outcome> {
  const { squaredOperator: operator } = options;
  if (operator?.nodeCount !== market.operator.nodeCount) {
    throw new InputError(
      "The measure 3sfca needs a squaredOperator: create one on the same network with exponent 2.",
    );
  }
  const choice = await divisor(market, "apply", presence(market.supply));
  const demand = inReach(market, "demand", choice);
  const { shares, basis } = await shareSupply({ ...market, operator }, over(demand, choice));
  const finish = (sum: number, node: number): number => (choice[node] > 0 ? sum / choice[node] : 0);
  return {
    values: over(shares, choice),
    formula: "G (S / G'(P / W)) / W, with W = F 1 and G = F squared",
    extras: [],
    basis: { ...basis, exponent: 2, finish },
  };
}

export async function balanced(market: Market): Promise<Outcome> {
  const facilities = presence(market.supply);
  const rowSums = await divisor(market, "apply", facilities);
  const columnSums = await divisor(market, "applyTransposed", presence(market.demand));
  const demand = inReach(market, "demand", rowSums);
  const clients = await divisor(market, "applyTransposed", over(demand, rowSums));
  checkConserved(market, sum(times(facilities, clients)), sum(demand));
  const pressure = times(columnSums, clients);
  const supply = inReach(market, "supply", pressure);
  const activity = over(supply, pressure);
  const values = await product(market, "apply", activity);
  return {
    values,
    formula: "F (S / (c * F'(P / r))), with r = F 1 and c = F' 1",
    extras: [],
    basis: { activity, sums: values, isWhole: false },
  };
}

export async function availability(market: Market, options: MeasureOptions): Promise<Outcome> {
  const { demandExponent: exponent = 1 } = options;
  if (!(exponent >= 0 && exponent <= 10)) {
    throw new InputError(`The demand exponent must be from 0 to 10, but is ${exponent}.`);
  }
  const claims = market.demand.map((people) => (people > 0 ? people ** exponent : 0));
  const { shares, basis } = await shareSupply(market, claims);
  inReach(market, "demand", withoutNoise(market, shares));
  const values = times(claims, shares);
  const mass = exponent === 1 ? "P" : `P^${exponent}`;
  const finish = (sum: number, node: number): number => claims[node] * sum;
  const formula = `${mass} * F (S / F'${mass})`;
  return { values, formula, extras: [], basis: { ...basis, finish } };
}

import { InputError } from "@hierx/graph";
import { checkedAmounts, inWords } from "./vectors.js";

export interface Inequality {
  /** Null, with a warning, where the index is not defined. */
  value: number | null;
  warnings: string[];
}

/** The inhabited nodes that have a value, in rising order of `key`. */
function rankResidents(values: ArrayLike<number>, people: Float64Array, key: ArrayLike<number>) {
  const nodes: number[] = [];
  let [total, omitted] = [0, 0];
  for (let node = 0; node < people.length; node++) {
    if (people[node] === 0) continue;
    if (!(values[node] >= 0)) {
      throw new InputError(
        `The value at node ${node} is ${values[node]}, but an inequality index needs 0 or more.`,
      );
    }
    if (Number.isFinite(values[node]) && Number.isFinite(key[node])) {
      nodes.push(node);
      total += people[node];
    } else omitted += people[node];
  }
  const warnings: string[] = [];
  if (omitted > 0) {
    warnings.push(`The index leaves out a population of ${inWords(omitted)} that has no value.`);
  }
  if (total === 0) warnings.push("The index is not defined, since there is no population.");
  return { nodes: nodes.sort((a, b) => key[a] - key[b]), total, warnings };
}

/** The population-weighted Gini index: 0 when all have the same, near 1 when one has it all. */
export function gini(
  values: ArrayLike<number>,
  options: { population: ArrayLike<number> },
): Inequality {
  const people = checkedAmounts("population", options.population, values.length);
  const { nodes, total, warnings } = rankResidents(values, people, values);
  if (total === 0) return { value: null, warnings };
  let [held, twiceLorenzArea] = [0, 0];
  for (const node of nodes) {
    const own = people[node] * values[node];
    twiceLorenzArea += people[node] * (2 * held + own);
    held += own;
  }
  if (held === 0) {
    return { value: 0, warnings: [...warnings, "Everyone's value is 0, so the Gini index is 0."] };
  }
  return { value: Math.max(0, 1 - twiceLorenzArea / (total * held)), warnings };
}

/**
 * The Palma ratio: the mean value of the richest tenth over that of the poorest four tenths.
 * People of equal income who straddle a boundary count in proportion, so node order has no effect.
 */
export function palma(
  values: ArrayLike<number>,
  options: { population: ArrayLike<number>; income: ArrayLike<number> },
): Inequality {
  const { income } = options;
  const people = checkedAmounts("population", options.population, values.length);
  if (income.length !== values.length) {
    throw new InputError(`The income has ${income.length} values, but needs ${values.length}.`);
  }
  const { nodes, total, warnings } = rankResidents(values, people, income);
  if (total === 0) return { value: null, warnings };
  let [poorer, poorest, richest] = [0, 0, 0];
  for (let next = 0; next < nodes.length; ) {
    let [count, held] = [0, 0];
    for (const level = income[nodes[next]]; income[nodes[next]] === level; next++) {
      count += people[nodes[next]];
      held += people[nodes[next]] * values[nodes[next]];
    }
    const shareBelow = (rank: number) => Math.min(Math.max((rank * total - poorer) / count, 0), 1);
    poorest += held * shareBelow(0.4);
    richest += held * (1 - shareBelow(0.9));
    poorer += count;
  }
  if (poorest > 0) return { value: richest / 0.1 / (poorest / 0.4), warnings };
  warnings.push("The Palma ratio is not defined, since the poorest four tenths all have 0.");
  return { value: null, warnings };
}

import type { Engine } from "../costs/engine.js";
import type { ResolvedDecay } from "./decays.js";
import type { Recipe } from "./recipe.js";

/** The field in words and symbols, with units. */
export function describeField(
  engine: Engine,
  field: {
    recipe: Recipe;
    formula: string;
    supply: string;
    demand?: string;
    decay?: ResolvedDecay;
  },
): string {
  const { recipe, formula, supply, demand, decay } = field;
  const from = recipe.direction === "from";
  if (!decay) {
    const cost = engine.network.costUnit === "seconds" ? "seconds" : "cost";
    return `${cost} ${from ? "to" : "from"} the nearest node with ${supply}`;
  }
  const weight = from ? "f(c_ij)" : "f(c_ji)";
  if (recipe.measure === "gravity") {
    // The headings of census tables are whole phrases.
    const symbol = /^[\p{L}\p{N}_]{1,24}$/u.test(supply) ? supply : "x";
    const over = recipe.selfInteraction ? "j" : "j ≠ i";
    return `h_i = sum over ${over} of ${weight} × ${symbol}_j; ${decay.formula}`;
  }
  const own = recipe.selfInteraction ? "" : " for j ≠ i";
  return `${recipe.measure}: ${formula}, with S = ${supply}, P = ${demand}, F_ij = ${weight}${own}; ${decay.formula}`;
}

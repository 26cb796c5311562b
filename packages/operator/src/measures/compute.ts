import { InputError } from "@hierx/graph";
import type { LinearOperator } from "../linear-operator.js";
import { availability, balanced, threeStep, twoStep } from "./catchment.js";
import { doublyConstrained, singlyConstrained } from "./constrained.js";
import { type MeasureOptions, type MeasureResult, measureNames, type Outcome } from "./measure.js";
import { checkedAmounts } from "./vectors.js";

const COMPETITIVE = {
  "2sfca": twoStep,
  "3sfca": threeStep,
  bfca: balanced,
  availability,
  singly: singlyConstrained,
  doubly: doublyConstrained,
};

export async function measureWithBasis(
  operator: LinearOperator,
  options: MeasureOptions,
): Promise<MeasureResult & Outcome> {
  const { measure, onProgress, signal } = options;
  const run = { onProgress, signal };
  if (!measureNames.includes(measure)) {
    throw new InputError(`There is no measure "${measure}"; use ${measureNames.join(", ")}.`);
  }
  if (measure === "gravity") {
    const values = await operator.apply(options.supply, run);
    const basis = { activity: Float64Array.from(options.supply), sums: values, isWhole: true };
    return { values, formula: "F S", extras: [], warnings: [], basis };
  }
  if (!options.demand) {
    throw new InputError(`The measure ${measure} needs a demand as well as a supply.`);
  }
  const demand = checkedAmounts("demand", options.demand, operator.nodeCount);
  const supply = checkedAmounts("supply", options.supply, operator.nodeCount);
  const warnings: string[] = [];
  const outcome = await COMPETITIVE[measure]({ operator, demand, supply, run, warnings }, options);
  return { ...outcome, warnings };
}

/** A measure of access, from a few products with any operator. No value is NaN or infinite. */
export async function computeMeasure(
  operator: LinearOperator,
  options: MeasureOptions,
): Promise<MeasureResult> {
  const { basis: _, ...result } = await measureWithBasis(operator, options);
  return result;
}

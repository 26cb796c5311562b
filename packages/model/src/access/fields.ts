// From activities on nodes to fields, for one decay. Shared by access and scenarios.
import { InputError, type RunOptions } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import {
  computeMeasure,
  createExactOperator,
  createOperator,
  type LinearOperator,
  type MeasureName,
  type MeasureOptions,
  type MeasureResult,
  measureNames,
  nearestCost,
} from "@hierx/operator";
import type { Column } from "../columns/column.js";
import type { ActivitySource, OriginsSource } from "../columns/sources.js";
import type { Engine, Work } from "../costs/engine.js";
import { nodesWithAny } from "../nodes.js";
import { checkChoice, DIRECTIONS, type Direction } from "../settings.js";
import type { ResolvedDecay } from "./decays.js";

export type Measure = MeasureName | "nearest";

type Tuning = Pick<MeasureOptions, "demandExponent" | "rescale" | "tolerance" | "maxIterations">;

export interface FieldOptions extends Tuning, RunOptions {
  /** Where columns given by name come from. Default: the node table. */
  activity?: ActivitySource;
  /** Default `gravity`. */
  measure?: Measure;
  /** Who competes for the supply, in every measure but `gravity` and `nearest`. */
  demand?: Column;
  /** Weights for the means of areas and for gainers and losers, by default the demand. Adds Gini. */
  population?: Column;
  /** Default: the model's. */
  direction?: Direction;
  /** Whether a node reaches its own activity. Default true. */
  selfInteraction?: boolean;
  /** Report at the points or areas of this file instead of at every node. */
  origins?: OriginsSource;
  /** Exact searches that measure the error. Default 32; 0 for none. */
  check?: number;
  /** Gets the warnings so far once all input is accepted, so they can be seen before a long build. */
  onAccepted?: (warnings: readonly string[]) => void;
}

/** The checked options that do not depend on files. */
export interface Recipe {
  measure: Measure;
  direction: Direction;
  selfInteraction: boolean;
  samples: number;
  tuning: Tuning;
}

export function checkedRecipe(engine: Engine, options: FieldOptions, { tally }: Work): Recipe {
  const { measure = "gravity", check: samples = 32, selfInteraction = true } = options;
  checkChoice("measure", measure, [...measureNames, "nearest"]);
  checkChoice("direction", options.direction, DIRECTIONS);
  if (!Number.isInteger(samples) || samples < 0) {
    throw new InputError(`The number of checks must be a whole number from 0, but is ${samples}.`);
  }
  const competes = measure !== "gravity" && measure !== "nearest";
  if (competes && options.demand === undefined) {
    throw new InputError(
      `The measure ${measure} needs the people who compete; name them with --demand.`,
    );
  }
  if (!competes && options.demand !== undefined) {
    throw new InputError(
      `The measure ${measure} has no use for a demand; choose one that has, such as --measure 2sfca, or give --population for weights.`,
    );
  }
  if (measure === "nearest" && !selfInteraction) {
    throw new InputError("The measure nearest cannot leave out a node's own activity.");
  }
  const { demandExponent, rescale, tolerance, maxIterations } = options;
  const isMistuned =
    (demandExponent !== undefined && measure !== "availability") ||
    ((rescale || tolerance || maxIterations) && measure !== "doubly");
  if (isMistuned) {
    tally.warn(
      `A setting has no effect on ${measure}: the demand exponent is for availability, and rescaling, tolerance and iterations are for doubly.`,
    );
  }
  const tuning = { demandExponent, rescale, tolerance, maxIterations };
  return {
    measure,
    direction: engine.direction(options.direction),
    selfInteraction,
    samples,
    tuning,
  };
}

export interface FieldInputs {
  recipe: Recipe;
  supplies: readonly Float64Array[];
  demand?: Float64Array;
  /** None for `nearest`. */
  decay?: ResolvedDecay;
  /** None for the exact method. */
  hierarchy?: Hierarchy;
  /** The nodes whose values are needed. Default: all. */
  origins?: Uint32Array;
}

export interface ComputedField extends Omit<MeasureResult, "warnings"> {
  /** `F S`, which exact searches can check whatever the measure. None for `nearest`. */
  reach?: Float64Array;
}

function operatorFor(
  engine: Engine,
  inputs: FieldInputs & { decay: ResolvedDecay; exponent: number },
  { tally, run }: Work,
): Promise<LinearOperator> {
  const { hierarchy, decay, exponent, origins } = inputs;
  const { direction, selfInteraction } = inputs.recipe;
  const settings = { decay: decay.decay, exponent, selfInteraction, scheduler: engine.scheduler };
  const create = (): Promise<LinearOperator> => {
    if (hierarchy) return createOperator(hierarchy, { ...settings, ...run });
    const active = nodesWithAny(inputs.supplies);
    const destinations = active.length > 0 ? active : engine.settings.zones;
    return createExactOperator(engine.graph(direction), { ...settings, origins, destinations });
  };
  // An exact operator stores nothing worth keeping, so its key matches no later call.
  const key = [hierarchy ?? inputs, decay.key, exponent, selfInteraction];
  return tally.time("weights", () => engine.operators.get(key, create));
}

/** One field per supply, and the nodes that the exact method's searches settled. */
export async function computeFields(
  engine: Engine,
  inputs: FieldInputs,
  work: Work,
): Promise<{ fields: ComputedField[]; nodesExplored: number }> {
  const { recipe, supplies, demand, decay, origins } = inputs;
  const { measure } = recipe;
  const { tally, run } = work;
  const noted = ({ warnings, ...field }: MeasureResult): ComputedField => {
    tally.warn(...warnings);
    return field;
  };
  if (measure === "nearest" || !decay) {
    const graph = engine.graph(recipe.direction);
    const search = (supply: Float64Array) => noted(nearestCost(graph, { supply, origins }));
    return { fields: await tally.time("apply", () => supplies.map(search)), nodesExplored: 0 };
  }
  const withExponent = (exponent: number) =>
    operatorFor(engine, { ...inputs, decay, exponent }, work);
  const operator = await withExponent(1);
  const squaredOperator = measure === "3sfca" ? await withExponent(2) : undefined;
  const fields = await tally.time("apply", async () => {
    const reaches = await operator.applyMany(supplies, run);
    const computed: ComputedField[] = [];
    for (const [index, reach] of reaches.entries()) {
      const market = { supply: supplies[index], demand, squaredOperator, ...recipe.tuning, ...run };
      const field =
        measure === "gravity"
          ? { values: reach, formula: "F S", extras: [] }
          : noted(await computeMeasure(operator, { measure, ...market }));
      computed.push({ ...field, reach });
    }
    return computed;
  });
  const explored = (used?: LinearOperator & { nodesExplored?: number }) => used?.nodesExplored ?? 0;
  return { fields, nodesExplored: explored(operator) + explored(squaredOperator) };
}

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

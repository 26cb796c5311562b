// The options that say which field to compute. Shared by access and scenarios.
import { InputError, type RunOptions } from "@hierx/graph";
import { type MeasureName, type MeasureOptions, measureNames } from "@hierx/operator";
import type { Column } from "../columns/column.js";
import type { ActivitySource, OriginsSource } from "../columns/sources.js";
import type { Engine, Work } from "../costs/engine.js";
import {
  checkChoice,
  DIRECTIONS,
  type Direction,
  EVALUATIONS,
  type Evaluation,
  unusedEvaluation,
} from "../settings.js";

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
  /** How `adaptive` gets its sums. Default: the model's, or else chosen by predicted cost. */
  evaluation?: Evaluation;
  /** Says that many calls follow, so that on a large network costs are worth storing. */
  repeated?: boolean;
  /** Origins at which the error is measured. Default: hundreds, or all if that is quick; 0 for none. */
  check?: number;
  /** Gets the warnings so far once all input is accepted, so they can be seen before a long build. */
  onAccepted?: (warnings: readonly string[]) => void;
}

/** The checked options that do not depend on files. */
export interface Recipe {
  measure: Measure;
  direction: Direction;
  selfInteraction: boolean;
  evaluation?: Evaluation;
  repeated: boolean;
  samples?: number;
  tuning: Tuning;
}

export function checkedRecipe(engine: Engine, options: FieldOptions, { tally }: Work): Recipe {
  const { measure = "gravity", check: samples, selfInteraction = true, repeated = false } = options;
  checkChoice("measure", measure, [...measureNames, "nearest"]);
  checkChoice("direction", options.direction, DIRECTIONS);
  checkChoice("evaluation", options.evaluation, EVALUATIONS);
  tally.warn(...unusedEvaluation(options.evaluation, engine.settings.method));
  if (samples !== undefined && !(Number.isInteger(samples) && samples >= 0)) {
    throw new InputError(`The number of checks must be a whole number from 0, but is ${samples}.`);
  }
  const competes = measure !== "gravity" && measure !== "nearest";
  if (competes && options.demand === undefined) {
    throw new InputError(
      `The measure ${measure} needs the people who compete; name them with \`demand\`.`,
    );
  }
  if (!competes && options.demand !== undefined) {
    throw new InputError(
      `The measure ${measure} has no use for a demand; choose one that has, such as \`measure: "2sfca"\`, or give \`population\` for weights.`,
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
    evaluation: options.evaluation ?? engine.settings.evaluation,
    repeated,
    samples,
    tuning,
  };
}

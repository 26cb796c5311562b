// What each accuracy level promises, and what to do when a measured error breaks the promise.
import type { SampledError } from "@hierx/eval";
import type { Decay } from "@hierx/operator";
import type { Accuracy, Evaluation, Settings } from "../settings.js";

const RMSE_CEILINGS = {
  folded: {
    gentle: { draft: 0.003, standard: 0.001, precise: 0.0004 },
    steep: { draft: 0.005, standard: 0.0015, precise: 0.0006 },
    edged: { draft: 0.015, standard: 0.003, precise: 0.0015 },
  },
  stored: {
    gentle: { draft: 0.04, standard: 0.015, precise: 0.006 },
    steep: { draft: 0.06, standard: 0.025, precise: 0.01 },
    edged: { draft: 0.1, standard: 0.04, precise: 0.02 },
  },
};
/** A measure with a demand rests on several sums, and is allowed this many times the error. */
const MEASURE_ALLOWANCE = 2;
/** For stored costs and a gentle decay, above `draft`. */
const BIAS_CEILING = 0.005;
/** A power decay is gentle if it starts to fall no faster than an exponential of this scale. */
const GENTLE_SCALE = 150;
/** An estimate this many times the ceiling is worth a warning, however uncertain it is. */
const WELL_ABOVE = 1.5;
/** A folded sweep is cheap to redo, so it is when its estimate passes this share of the ceiling. */
const NEAR_CEILING = 0.85;

/** What a field was asked to be. */
export interface Promised {
  evaluation: Exclude<Evaluation, "exact">;
  accuracy: Accuracy;
  isGravity: boolean;
}

function kindOf(decay: Decay): "gentle" | "steep" | "edged" {
  if (typeof decay === "function") return "steep";
  if (decay.name === "step" || decay.name === "table") return "edged";
  return decay.name === "power" && decay.offset >= GENTLE_SCALE * decay.exponent
    ? "gentle"
    : "steep";
}

function ceilingOf(decay: Decay, { evaluation, accuracy, isGravity }: Promised): number {
  return RMSE_CEILINGS[evaluation][kindOf(decay)][accuracy] * (isGravity ? 1 : MEASURE_ALLOWANCE);
}

/** The error as a multiple of what the level allows: above 1 is too much. */
export function excess(error: SampledError, decay: Decay, promised: Promised): number {
  const share = error.rmse / ceilingOf(decay, promised);
  if (promised.evaluation === "folded") return share / NEAR_CEILING;
  const limitsBias = kindOf(decay) === "gentle" && promised.accuracy !== "draft";
  return Math.max(share, limitsBias ? Math.abs(error.bias) / BIAS_CEILING : 0);
}

/** How many times the effort should bring the error to well under its ceiling. */
export function effortFactor(excess: number, { evaluation }: Promised): number {
  // The error falls about as the 2/3 power of the stored costs, and the 0.4th of a fold's tolerance.
  const [power, most] = evaluation === "stored" ? [1.5, 8] : [2.5, 1000];
  return Math.min(most, Math.max(2, (excess / 0.7) ** power));
}

const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(2))}%`;

/** A warning with the remedies that are left, when the error is well above the level. */
export function errorWarning(
  field: { name: string; error: SampledError; decay: Decay },
  circumstances: Promised & { method: Settings["method"]; canCalibrate: boolean },
): string | undefined {
  const { name, error, decay } = field;
  const { method, accuracy, evaluation } = circumstances;
  const ceiling = ceilingOf(decay, circumstances);
  const isSurelyAbove = (error.intervals?.rmse[0] ?? 0) > ceiling;
  if (!isSurelyAbove && error.rmse <= WELL_ABOVE * ceiling) return undefined;
  const isMostlyBias = Math.abs(error.bias) > error.rmse / 2;
  const isAdaptive = method === "adaptive";
  const remedies = [
    !isAdaptive && 'use `method: "adaptive"`, or a larger `overlap`',
    isAdaptive && evaluation === "stored" && 'use `evaluation: "folded"`',
    isAdaptive && accuracy !== "precise" && 'use `accuracy: "precise"`',
    isMostlyBias && circumstances.canCalibrate && "remove the bias with `calibrate`",
    isAdaptive && 'use `evaluation: "exact"`',
  ].filter(Boolean);
  const level = isAdaptive ? `${accuracy} accuracy allows` : "even draft accuracy allows";
  return `The error of ${name} is high: an RMSE of ${percent(error.rmse)}, where ${level} ${percent(ceiling)} with this decay; ${remedies.join(", or ")}.`;
}

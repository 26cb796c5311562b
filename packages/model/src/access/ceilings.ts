// What each accuracy level promises, and what to do when a measured error breaks the promise.
import type { SampledError } from "@hierx/eval";
import type { Decay } from "@hierx/operator";
import type { Accuracy, Settings } from "../settings.js";

const RMSE_CEILINGS = {
  gentle: { draft: 0.04, standard: 0.015, precise: 0.006 },
  steep: { draft: 0.06, standard: 0.025, precise: 0.01 },
  edged: { draft: 0.1, standard: 0.04, precise: 0.02 },
};
/** For a gentle decay, above `draft`. */
const BIAS_CEILING = 0.005;
/** A power decay is gentle if it starts to fall no faster than an exponential of this scale. */
const GENTLE_SCALE = 150;
/** An estimate this many times the ceiling is worth a warning, however uncertain it is. */
const WELL_ABOVE = 1.5;

function kindOf(decay: Decay): keyof typeof RMSE_CEILINGS {
  if (typeof decay === "function") return "steep";
  if (decay.name === "step" || decay.name === "table") return "edged";
  return decay.name === "power" && decay.offset >= GENTLE_SCALE * decay.exponent
    ? "gentle"
    : "steep";
}

/** The error as a multiple of what the level allows: above 1 is too much. */
export function excess(error: SampledError, decay: Decay, accuracy: Accuracy): number {
  const kind = kindOf(decay);
  const limitsBias = kind === "gentle" && accuracy !== "draft";
  const biasExcess = limitsBias ? Math.abs(error.bias) / BIAS_CEILING : 0;
  return Math.max(error.rmse / RMSE_CEILINGS[kind][accuracy], biasExcess);
}

/** How many times the entries should bring the error to well under its ceiling. */
export function effortFactor(excess: number): number {
  return Math.min(8, Math.max(2, (excess / 0.7) ** 1.5));
}

const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(2))}%`;

/** A warning with the remedies that are left, when the error is well above the level. */
export function errorWarning(
  field: { name: string; error: SampledError; decay: Decay },
  circumstances: { settings: Settings; tailored: boolean; canCalibrate: boolean },
): string | undefined {
  const { name, error, decay } = field;
  const { method, accuracy = "draft" } = circumstances.settings;
  const ceiling = RMSE_CEILINGS[kindOf(decay)][accuracy];
  const isSurelyAbove = (error.intervals?.rmse[0] ?? 0) > ceiling;
  if (!isSurelyAbove && error.rmse <= WELL_ABOVE * ceiling) return undefined;
  const isMostlyBias = Math.abs(error.bias) > error.rmse / 2;
  const remedies = [
    method === "layered" && "use --method adaptive, or a larger --overlap",
    method === "adaptive" &&
      !circumstances.tailored &&
      "run on the network instead of a built model, so that the build knows the activity",
    method === "adaptive" && accuracy !== "precise" && "use --accuracy precise",
    isMostlyBias && circumstances.canCalibrate && "remove the bias with --calibrate",
    method === "adaptive" && "use --method exact",
  ].filter(Boolean);
  const level =
    method === "adaptive" ? `${accuracy} accuracy allows` : "even draft accuracy allows";
  return `The error of ${name} is high: an RMSE of ${percent(error.rmse)}, where ${level} ${percent(ceiling)} with this decay; ${remedies.join(", or ")}.`;
}

// The error of the fields that the user gets, as fully as a little time allows.
import type { FieldError } from "@hierx/eval";
import { confirmedErrors, knownError, sampledErrors, witnessCount } from "@hierx/eval/internal";
import type { Basis } from "@hierx/operator/internal";
import type { Engine, Work } from "../costs/engine.js";
import { Tally } from "../tally.js";
import type { ResolvedDecay } from "./decays.js";
import { FEW_SECONDS, productCost, productCount } from "./evaluation.js";
import { type ComputedField, computeFields, type FieldInputs } from "./fields.js";

/** With fewer, the rare large errors that make up much of an RMSE are too often missed. */
const FEWEST_SAMPLES = 384;
/** More are drawn for as long as they take about a tenth of a second, which can mean all origins. */
const SAMPLING_TIME = 2e8;

export interface Check extends FieldInputs {
  decays: readonly [ResolvedDecay];
  /** The nodes that the reported rows rest on. Default: the origins. */
  reported?: Uint32Array;
  calibrate: boolean;
  seed: number;
}

async function sampleCount(engine: Engine, check: Check, work: Work): Promise<number> {
  const { recipe, reported, origins } = check;
  if (recipe.samples !== undefined) return recipe.samples;
  const count = (reported ?? origins)?.length ?? engine.network.nodeCount;
  const enough = (SAMPLING_TIME * count) / FEWEST_SAMPLES;
  const whole = await productCost(engine, { ...check, origins: reported ?? origins }, enough, work);
  if (whole <= 2 * SAMPLING_TIME) return count;
  // Scattered origins share less of their work than whole tiles do.
  const share = Number.isFinite(whole) ? SAMPLING_TIME / whole / 2 : 0;
  return Math.max(FEWEST_SAMPLES, 16 * Math.floor((count * share) / 16));
}

/** A measure that rests on inner sums can be checked only by working all of it out again. */
async function exactTwins(engine: Engine, check: Check, outer: Work) {
  const enough = FEW_SECONDS / productCount(check.recipe);
  if ((await productCost(engine, check, enough, outer)) > enough) return undefined;
  const hierarchy = check.recipe.measure === "doubly" ? check.hierarchy : undefined;
  const work = { tally: new Tally(), run: outer.run };
  return (await computeFields(engine, { ...check, evaluation: "exact", hierarchy }, work)).fields;
}

/** One for each field of one decay. */
export async function checkFields(
  engine: Engine,
  check: Check,
  fields: readonly ComputedField[],
  work: Work,
): Promise<FieldError[]> {
  const { recipe, evaluation, reported, calibrate, seed } = check;
  const router = await engine.router(recipe.direction, work);
  const bases = fields.map((field) => field.basis as Basis);
  const options = {
    ...work.run,
    router,
    seed,
    scheduler: engine.scheduler,
    decay: check.decays[0].decay,
    exponent: bases[0].exponent,
    selfInteraction: recipe.selfInteraction,
    origins: reported ?? check.origins,
    activities: bases.map((basis) => basis.activity),
  };
  const part = bases[0].isWhole
    ? []
    : [`the last sum of ${recipe.measure} alone, not the sums inside it`];
  // Factors that did not balance are no exact result, and there is none to hold them against.
  const isBalanced = (k: number): boolean => fields[k].convergence?.converged !== false;
  if (evaluation === "exact") {
    const samples = recipe.samples ?? witnessCount(router.graph);
    const sums = bases.map((basis) => basis.sums);
    const errors = await confirmedErrors(router.graph, { ...options, samples, fields: sums });
    if (!calibrate)
      return errors.map((error, k) =>
        isBalanced(k) ? error : { ...error, exact: undefined, of: part[0] },
      );
    return errors.map((error) => ({ ...error, calibration: { factor: 1, uncalibrated: error } }));
  }

  const where = reported ? ["the nodes under the origins"] : [];
  const named = (error: FieldError, parts: string[]): FieldError =>
    parts.length > 0 ? { ...error, of: parts.join(", at ") } : error;
  const twins =
    bases[0].isWhole || !fields.every((_, k) => isBalanced(k))
      ? undefined
      : await exactTwins(engine, check, work);
  if (twins) {
    return fields.map(({ values }, k) =>
      named(knownError(values, twins[k].values, options.origins), where),
    );
  }
  const errors = await sampledErrors(router.graph, {
    ...options,
    calibrate,
    samples: await sampleCount(engine, check, work),
    fields: fields.map((field) => field.values),
    finish: (sum, node, k) => bases[k].finish?.(sum, node) ?? sum,
  });
  return errors.map((error) => named(error, [...part, ...where]));
}

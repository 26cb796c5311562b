// Fields with their measured error, worked out again with more effort while that error is too large.
import type { FieldError } from "@hierx/eval";
import { InputError } from "@hierx/graph";
import type { Engine, Work } from "../costs/engine.js";
import type { Evaluation } from "../settings.js";
import { Tally } from "../tally.js";
import { effortFactor, excess, type Promised } from "./ceilings.js";
import { checkFields } from "./check.js";
import type { ResolvedDecay } from "./decays.js";
import { chooseEvaluation, needsSketch } from "./evaluation.js";
import { type ComputedField, computeFields, type FieldInputs, type Way } from "./fields.js";

const MAX_RETRIES = 2;

export interface Request extends Omit<FieldInputs, keyof Way> {
  /** The nodes that the reported rows rest on. Default: the origins. */
  reported?: Uint32Array;
  calibrate: boolean;
}

export interface CheckedField extends ComputedField {
  /** The place of its supply in the request. */
  column: number;
  decay?: ResolvedDecay;
  error?: FieldError;
}

export interface Attempt {
  fields: CheckedField[];
  /** Absent for `nearest`, as are the three below. */
  evaluation?: Evaluation;
  entries?: number;
  nodesExplored?: number;
  effort?: number;
  warnings: string[];
}

async function attempt(
  engine: Engine,
  request: Request,
  way: Way & { seed: number },
  outer: Work,
): Promise<Attempt> {
  const { recipe, supplies, decays } = request;
  const work = { tally: new Tally(), run: outer.run };
  const computed = await computeFields(engine, { ...request, ...way }, work);
  const fields: CheckedField[] = [];
  for (const [index, decay] of (decays.length > 0 ? decays : [undefined]).entries()) {
    const own = computed.fields.slice(index * supplies.length, (index + 1) * supplies.length);
    const errors =
      decay && recipe.samples !== 0
        ? await work.tally.time("check", () =>
            checkFields(engine, { ...request, ...way, decays: [decay] }, own, work),
          )
        : [];
    for (const [column, { basis: _, ...field }] of own.entries()) {
      const factor = errors[column]?.calibration?.factor ?? 1;
      const values = factor === 1 ? field.values : field.values.map((some) => some * factor);
      fields.push({ ...field, values, column, decay, error: errors[column] });
    }
  }
  // The warnings go with the fields, and are dropped with them if a later attempt replaces them.
  const warnings = work.tally.warnings.splice(0);
  outer.tally.take(work.tally);
  if (decays.length === 0) return { fields, warnings };
  const { evaluation, hierarchy, effort } = way;
  return {
    fields,
    warnings,
    evaluation,
    effort,
    entries: hierarchy?.entries ?? (engine.settings.method === "exact" ? undefined : 0),
    nodesExplored: computed.nodesExplored + (hierarchy?.nodesExplored ?? 0),
  };
}

async function wayFor(engine: Engine, request: Request, asked: Way, work: Work): Promise<Way> {
  const { recipe, supplies } = request;
  const { evaluation, effort = 1 } = asked;
  if (evaluation === "stored") {
    const servesAll = recipe.repeated || engine.settings.method !== "adaptive" || engine.wasBuilt;
    if (servesAll) return { evaluation, hierarchy: await engine.general(recipe.direction, work) };
    return {
      evaluation,
      effort,
      hierarchy: await engine.tailored(recipe.direction, supplies, effort, work),
    };
  }
  const sketches = await needsSketch(engine, request, evaluation, work);
  return {
    evaluation,
    effort: engine.settings.method === "adaptive" ? effort : undefined,
    hierarchy: sketches ? await engine.general(recipe.direction, work) : undefined,
  };
}

export function promiseOf(
  { settings }: Engine,
  { recipe }: Request,
  evaluation?: Evaluation,
): Promised | undefined {
  if (evaluation === undefined || evaluation === "exact") return undefined;
  return {
    evaluation,
    accuracy: settings.accuracy ?? "draft",
    isGravity: recipe.measure === "gravity",
  };
}

export async function checkedFields(
  engine: Engine,
  request: Request,
  work: Work,
): Promise<Attempt> {
  if (request.decays.length === 0)
    return attempt(engine, request, { evaluation: "exact", seed: 1 }, work);
  const evaluation = await chooseEvaluation(engine, request, work);
  // The way is found inside the call, so that nothing here keeps stored costs alive during a rebuild.
  const tryWith = async (effort: number, seed: number): Promise<Attempt> =>
    attempt(
      engine,
      request,
      { ...(await wayFor(engine, request, { evaluation, effort }, work)), seed },
      work,
    );
  let best = await tryWith(1, 1);
  const promised = promiseOf(engine, request, evaluation);
  // Callers that come back, such as a map that shows a field before its error, rely on its values.
  if (request.recipe.repeated) return best;
  let largestStep = Infinity;
  for (let retries = 1; retries <= MAX_RETRIES && best.effort && promised; retries++) {
    const excesses = best.fields.map(({ error, decay }) =>
      error && decay ? excess(error, decay.decay, promised) : 0,
    );
    const worst = Math.max(...excesses);
    if (worst <= 1) break;
    const step = Math.min(effortFactor(worst, promised), largestStep);
    try {
      const { entries } = best;
      // Another seed: the samples that called for another try would be no fair judge of it.
      best = await tryWith(best.effort * step, 1 + retries);
      // Every pair was stored by itself already.
      if (evaluation === "stored" && best.entries === entries) break;
    } catch (error) {
      // The same input was accepted at less effort, so this is a refusal for lack of memory.
      if (!(error instanceof InputError)) throw error;
      largestStep = Math.sqrt(step);
      if (retries < MAX_RETRIES) continue;
      best.warnings.push(
        `The error is above what ${promised.accuracy} accuracy allows, but a finer build would not fit in memory.`,
      );
    }
  }
  return best;
}

// Fields with their measured error, built again with more effort while that error is too large.
import { type FieldError, measureError } from "@hierx/eval";
import { InputError } from "@hierx/graph";
import type { Costs, Engine, Work } from "../costs/engine.js";
import { Tally } from "../tally.js";
import { effortFactor, excess } from "./ceilings.js";
import type { ResolvedDecay } from "./decays.js";
import { type ComputedField, computeFields, type FieldInputs } from "./fields.js";

const MAX_REBUILDS = 2;

export interface Request extends Omit<FieldInputs, "decay" | "hierarchy"> {
  /** Empty for `nearest`. */
  decays: readonly ResolvedDecay[];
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
  entries?: number;
  nodesExplored?: number;
  /** Present when the stored costs were built for this activity. */
  effort?: number;
  warnings: string[];
}

async function attempt(
  engine: Engine,
  request: Request,
  { costs, seed }: { costs?: Costs; seed: number },
  outer: Work,
): Promise<Attempt> {
  const { recipe, supplies, decays, origins, calibrate } = request;
  const work = { tally: new Tally(), run: outer.run };
  const fields: CheckedField[] = [];
  let searched = 0;
  for (const [index, decay] of (decays.length > 0 ? decays : [undefined]).entries()) {
    // A sweep does not come back to a decay, so it needs one operator's memory at a time.
    if (index > 0) engine.operators.keep(0);
    const inputs = { ...request, decay, hierarchy: costs?.hierarchy };
    const computed = await computeFields(engine, inputs, work);
    searched += computed.nodesExplored;
    let errors: FieldError[] = [];
    if (decay && recipe.samples > 0) {
      errors = await work.tally.time("check", () =>
        measureError(engine.graph(recipe.direction), {
          ...{ samples: recipe.samples, selfInteraction: recipe.selfInteraction },
          ...{ origins, seed, calibrate, scheduler: engine.scheduler, ...work.run },
          decay: decay.decay,
          activities: supplies,
          fields: computed.fields.map((field) => field.reach ?? field.values),
        }),
      );
    }
    for (const [column, { reach: _, ...field }] of computed.fields.entries()) {
      const factor = errors[column]?.calibration?.factor;
      const values =
        factor === undefined ? field.values : field.values.map((some) => some * factor);
      fields.push({ ...field, values, column, decay, error: errors[column] });
    }
  }
  // The warnings go with the fields, and are dropped with them if a later attempt replaces them.
  const warnings = work.tally.warnings.splice(0);
  outer.tally.take(work.tally);
  if (!costs) return { fields, warnings, nodesExplored: searched || undefined };
  const { entries, nodesExplored } = costs.hierarchy;
  return { fields, warnings, entries, nodesExplored, effort: costs.effort };
}

export async function checkedFields(
  engine: Engine,
  request: Request,
  work: Work,
): Promise<Attempt> {
  const { recipe, supplies, decays } = request;
  const { accuracy } = engine.settings;
  // Costs are fetched inside the call, so that nothing here keeps them alive during a rebuild.
  const first = () => engine.costsFor(recipe.direction, supplies, work);
  let best = await attempt(engine, request, { costs: decays[0] && (await first()), seed: 1 }, work);
  let largestStep = Infinity;
  for (let rebuilds = 1; rebuilds <= MAX_REBUILDS && best.effort && accuracy; rebuilds++) {
    const excesses = best.fields.map(({ error, decay }) =>
      error && decay ? excess(error, decay.decay, accuracy) : 0,
    );
    const worst = Math.max(...excesses);
    if (worst <= 1) break;
    const step = Math.min(effortFactor(worst), largestStep);
    try {
      const costs = await engine.tailor(recipe.direction, supplies, best.effort * step, work);
      const { entries } = best;
      // Another seed: the samples that called for the rebuild would be no fair judge of it.
      best = await attempt(engine, request, { costs, seed: 1 + rebuilds }, work);
      // Every pair was stored by itself already.
      if (best.entries === entries) break;
    } catch (error) {
      // The same input was accepted at less effort, so this is a refusal for lack of memory.
      if (!(error instanceof InputError)) throw error;
      largestStep = Math.sqrt(step);
      if (rebuilds < MAX_REBUILDS) continue;
      best.warnings.push(
        `The error is above what ${accuracy} accuracy allows, but a finer build would not fit in memory.`,
      );
    }
  }
  return best;
}

import type { FieldError } from "@hierx/eval";
import { InputError } from "@hierx/graph";
import { type Convergence, gini, palma } from "@hierx/operator";
import type { Column } from "../columns/column.js";
import type { WalkOptions } from "../columns/placer.js";
import type { Engine, Work } from "../costs/engine.js";
import { nodesWithAny, onlyAt, sortedNodes } from "../nodes.js";
import { type MapData, Rows, type Written } from "../results/rows.js";
import {
  activityTotals,
  byName,
  type Inequality,
  networkSummary,
  type Summary,
} from "../results/summary.js";
import { errorWarning } from "./ceilings.js";
import { checkedFields, promiseOf } from "./checked-fields.js";
import { type DecayInput, resolveDecays } from "./decays.js";
import { describeField } from "./formula.js";
import { type Inputs, placeInputs } from "./inputs.js";
import { checkedRecipe, type FieldOptions, type Recipe } from "./recipe.js";

export interface AccessOptions extends FieldOptions, WalkOptions {
  /** The activity, or the supply, to be reached. Default: 1 for each place in `activity`. */
  columns?: readonly Column[];
  /** One or several. Every measure but `nearest` needs it. */
  decay?: DecayInput | readonly DecayInput[];
  /** Remove the measured bias. The error then reported comes from other samples. */
  calibrate?: boolean;
  /** With `population`, adds the Palma ratio to the Gini index. */
  income?: Column;
}

export interface Field {
  /** The column's name, followed by the decay when there are several. */
  name: string;
  /** The measure and its decay, with units. */
  formula: string;
  /** One value per node: 0 off the zones, and for `nearest` `Infinity` where none is in reach. */
  values: Float64Array;
  /** Further results per node, of `singly` and `doubly`. */
  extras: { name: string; values: Float64Array }[];
  /** Of `values`, unless its `of` says otherwise. */
  error?: FieldError;
  convergence?: Convergence;
  inequality?: Inequality;
}

export interface AccessResult extends Written {
  /** By decay, then by column. */
  fields: Field[];
  summary: Summary;
  /** A field, by default the first, as `writeMap` of `@hierx/map` takes it. */
  map(field?: Field): MapData;
}

function checkCalibration({ measure, samples }: Recipe): void {
  if (measure !== "gravity") {
    throw new InputError(
      `Only gravity has a bias that one factor removes; drop \`calibrate\` for ${measure}.`,
    );
  }
  if (samples === 0)
    throw new InputError("Calibration needs a measured error, so `check` cannot be 0.");
}

/** The engine for a network that has a node for every point whose walk is charged. */
function walkingEngine(base: Engine, { network, zones }: Inputs, { tally }: Work): Engine {
  if (base.hasStored("from") || base.hasStored("to")) {
    tally.warn("Charging the walk adds a node for every point, so the model's costs are not used.");
  }
  const settings = { ...base.settings, zones };
  return base.derive({ network, settings, hierarchies: {} });
}

/** The exact method pays for every origin, so it sweeps only from those that are reported. */
function neededOrigins({ settings }: Engine, inputs: Inputs, { measure }: Recipe) {
  const { origins, population, demand } = inputs;
  if (settings.method !== "exact" || measure === "nearest" || !origins) return settings.zones;
  const people = [population, demand].flatMap((column) => (column ? [column.values] : []));
  return sortedNodes([...origins.nodes, ...nodesWithAny(people)]);
}

function inequalityOf(
  values: Float64Array,
  inputs: Inputs,
  { tally }: Work,
): Inequality | undefined {
  const population = inputs.population?.values;
  if (!population) return undefined;
  const spread = gini(values, { population });
  const ratio = inputs.income && palma(values, { population, income: inputs.income.values });
  tally.warn(...spread.warnings, ...(ratio?.warnings ?? []));
  return { gini: spread.value, palma: ratio?.value };
}

export async function access(
  base: Engine,
  options: AccessOptions,
  work: Work,
): Promise<AccessResult> {
  const { tally } = work;
  const { calibrate = false } = options;
  const recipe = checkedRecipe(base, options, work);
  const isNearest = recipe.measure === "nearest";
  if (calibrate) checkCalibration(recipe);
  if (isNearest && options.decay !== undefined) tally.warn("The measure nearest uses no decay.");
  const decays = isNearest ? [] : await resolveDecays(options.decay, base.network, tally);
  const inputs = await tally.time("read", () => placeInputs(base, options, work));
  options.onAccepted?.([...tally.warnings]);
  const engine = inputs.network === base.network ? base : walkingEngine(base, inputs, work);
  const origins = neededOrigins(engine, inputs, recipe);
  const supplies = inputs.supplies.map(({ values }) => values);
  const request = {
    recipe,
    decays,
    calibrate,
    origins,
    supplies,
    demand: inputs.demand?.values,
    reported: inputs.origins && sortedNodes(inputs.origins.nodes),
  };
  const outcome = await checkedFields(engine, request, work).finally(() => {
    if (engine !== base) engine.release();
  });
  tally.warn(...outcome.warnings);

  const { settings } = engine;
  const promised = promiseOf(engine, request, outcome.evaluation);
  const circumstances = promised && {
    ...promised,
    method: settings.method,
    canCalibrate: promised.isGravity && !calibrate,
  };
  // Only when asked for: sorting a country takes far longer than computing its field.
  const ranksPeople = (options.population ?? options.income) !== undefined;
  const whole = outcome.fields.map((field): Field => {
    const { decay, error, convergence } = field;
    const supply = inputs.supplies[field.column].name;
    const name = decay && decays.length > 1 ? `${supply}_${decay.label}` : supply;
    const warning =
      decay &&
      error &&
      circumstances &&
      errorWarning({ name, error, decay: decay.decay }, circumstances);
    if (warning) tally.warn(warning);
    const values = onlyAt(field.values, origins);
    return {
      name,
      values,
      error,
      convergence,
      formula: describeField(engine, { ...field, recipe, supply, demand: inputs.demand?.name }),
      extras: field.extras.map((extra) => ({ ...extra, name: `${name}_${extra.name}` })),
      inequality: ranksPeople ? inequalityOf(values, inputs, work) : undefined,
    };
  });

  const rows = new Rows(base.network, { ...inputs, valued: origins, zones: base.settings.zones });
  const fields = whole.map((field) => ({
    ...rows.onNodes(field),
    extras: field.extras.map(rows.onNodes),
  }));
  const map = (field = fields[0]) => rows.map({ ...field, title: `Access to ${field.name}` });
  const maps = new Map(fields.map((field) => [field.name, () => map(field)]));
  const { evaluation, entries, nodesExplored, effort } = outcome;
  return {
    fields,
    summary: {
      ...networkSummary(base.network, tally),
      ...(isNearest ? {} : { method: settings.method, accuracy: settings.accuracy }),
      evaluation,
      entries,
      nodesExplored,
      effort,
      formula: byName(fields, (field) => field.formula),
      error: byName(fields, (field) => field.error),
      activity: activityTotals([inputs.population, inputs.demand, ...inputs.supplies]),
      convergence: byName(fields, (field) => field.convergence),
      inequality: byName(fields, (field) => field.inequality),
    },
    map,
    ...rows.written(
      whole.flatMap((field) => [field, ...field.extras]),
      maps,
    ),
  };
}

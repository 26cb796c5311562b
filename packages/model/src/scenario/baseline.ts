// What all the scenarios of a call share: the changes, the columns and the field before.
import { InputError } from "@hierx/graph";
import { applyChanges, type Change, changeActivity, readChanges, type Scenario } from "@hierx/io";
import { type DecayInput, type ResolvedDecay, resolveDecays } from "../access/decays.js";
import { chooseEvaluation, type Demands, needsSketch } from "../access/evaluation.js";
import { type ComputedField, computeFields, type FieldInputs, type Way } from "../access/fields.js";
import { type Inputs, placeInputs } from "../access/inputs.js";
import { checkedRecipe, type FieldOptions, type Recipe } from "../access/recipe.js";
import type { Column } from "../columns/column.js";
import type { Engine, Work } from "../costs/engine.js";
import { maskOf } from "../nodes.js";

export interface ScenarioOptions extends FieldOptions {
  /** A changes file, a list of changes, or a list of named scenarios. */
  changes: string | readonly Change[] | readonly Scenario[];
  /** Run only the scenario of this name. */
  name?: string;
  /** The coordinate system of a changes file that does not state its own. */
  crs?: string;
  /** The activity, or the supply, to be reached. Default: 1 for each place in `activity`. */
  column?: Column;
  /** Every measure but `nearest` needs it. */
  decay?: DecayInput;
}

export interface ScenarioField extends ComputedField {
  /** `F S`, whose change is checked whatever the measure. None for `nearest`. */
  reach?: Float64Array;
  nodesExplored: number;
}

export interface Baseline {
  engine: Engine;
  scenarios: readonly Scenario[];
  recipe: Recipe;
  decay?: ResolvedDecay;
  inputs: Inputs;
  way: Way;
  field: ScenarioField;
}

async function allScenarios({ network }: Engine, options: ScenarioOptions, work: Work) {
  const { changes, crs } = options;
  if (typeof changes === "string") {
    const { scenarios, warnings } = await readChanges(network, changes, { crs });
    work.tally.warn(...warnings);
    return scenarios;
  }
  if (!Array.isArray(changes)) throw new InputError("The changes must be a file's path or a list.");
  const areNamed = changes.length > 0 && changes.every((item) => Array.isArray(item?.changes));
  return areNamed ? (changes as Scenario[]) : [{ name: options.name ?? "scenario", changes }];
}

function chooseScenarios(all: Scenario[], { name }: ScenarioOptions, batch: boolean): Scenario[] {
  const chosen = name === undefined ? all : all.filter((scenario) => scenario.name === name);
  if (chosen.length === 1 || (batch && chosen.length > 0)) return chosen;
  const names = all.map((scenario) => `"${scenario.name}"`).join(", ");
  throw new InputError(
    chosen.length === 0
      ? `There is no scenario "${name}" among the changes; choose from ${names}.`
      : `The changes hold several scenarios, ${names}; name one, or run all with scenarios().`,
  );
}

/** The network, the supply and the demand after a scenario's changes. */
export function changedState(engine: Engine, { supplies, demand }: Inputs, { changes }: Scenario) {
  const { zones: zoneNodes } = engine.settings;
  const zones = zoneNodes && maskOf(zoneNodes, engine.network.nodeCount);
  const network = applyChanges(engine.network, changes, { column: supplies[0].name, zones });
  const before = demand ? [supplies[0], demand] : supplies;
  return { network, columns: changeActivity(network, changes, before, { zones }) };
}

/** Stored costs stand in for a folded sweep: their errors before and after cancel, and its do not. */
async function scenarioWay(engine: Engine, demands: Demands, work: Work): Promise<Way> {
  const { direction, measure, evaluation: asked } = demands.recipe;
  if (measure === "nearest")
    return { evaluation: "exact", hierarchy: await engine.stored(direction, work) };
  const chosen = await chooseEvaluation(engine, demands, work);
  const evaluation = chosen === "folded" && !asked ? "stored" : chosen;
  const stores = evaluation === "stored" || (await needsSketch(engine, demands, evaluation, work));
  return { evaluation, hierarchy: stores ? await engine.general(direction, work) : undefined };
}

export async function scenarioField(
  engine: Engine,
  inputs: FieldInputs,
  work: Work,
): Promise<ScenarioField> {
  const { recipe } = inputs;
  const {
    fields: [field],
    nodesExplored,
  } = await computeFields(engine, inputs, work);
  if (!field.basis || field.basis.isWhole || recipe.samples === 0) {
    return { ...field, nodesExplored, reach: field.basis?.sums };
  }
  const gravity = await computeFields(
    engine,
    { ...inputs, recipe: { ...recipe, measure: "gravity" } },
    work,
  );
  return { ...field, nodesExplored, reach: gravity.fields[0].values };
}

export async function prepareBaseline(
  engine: Engine,
  options: ScenarioOptions,
  work: Work & { batch: boolean },
): Promise<Baseline> {
  const { tally } = work;
  const recipe = checkedRecipe(engine, options, work);
  const isNearest = recipe.measure === "nearest";
  const [decay, another] = isNearest
    ? []
    : await resolveDecays(options.decay, engine.network, tally);
  if (another) throw new InputError("A scenario takes one decay; run it once for each.");
  const { scenarios, inputs } = await tally.time("read", async () => {
    const scenarios = chooseScenarios(
      await allScenarios(engine, options, work),
      options,
      work.batch,
    );
    const unwalked = { ...options, walkSpeed: undefined, walkCost: undefined };
    const inputs = await placeInputs(engine, { ...unwalked, columns: [options.column] }, work);
    // A bad row is refused before any long work. The outcomes of a batch are too large to keep.
    for (const scenario of scenarios) changedState(engine, inputs, scenario);
    return { scenarios, inputs };
  });
  options.onAccepted?.([...tally.warnings]);
  const demands = {
    recipe,
    decays: decay ? [decay] : [],
    origins: engine.settings.zones,
    supplies: [inputs.supplies[0].values],
  };
  const way = await scenarioWay(engine, demands, work);
  const field = await scenarioField(
    engine,
    { ...demands, ...way, demand: inputs.demand?.values },
    work,
  );
  return { engine, scenarios, recipe, decay, inputs, way, field };
}

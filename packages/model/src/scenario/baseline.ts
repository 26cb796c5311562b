// What all the scenarios of a call share: the changes, the columns and the field before.
import { InputError } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { applyChanges, type Change, changeActivity, readChanges, type Scenario } from "@hierx/io";
import { type DecayInput, type ResolvedDecay, resolveDecays } from "../access/decays.js";
import {
  type ComputedField,
  checkedRecipe,
  computeFields,
  type FieldOptions,
  type Recipe,
} from "../access/fields.js";
import { type Inputs, placeInputs } from "../access/inputs.js";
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

export interface Baseline {
  engine: Engine;
  scenarios: readonly Scenario[];
  recipe: Recipe;
  decay?: ResolvedDecay;
  inputs: Inputs;
  hierarchy?: Hierarchy;
  field: ComputedField;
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
  const { direction } = recipe;
  const hierarchy = await (isNearest
    ? engine.stored(direction, work)
    : engine.general(direction, work));
  const { fields } = await computeFields(
    engine,
    {
      recipe,
      decay,
      hierarchy,
      origins: engine.settings.zones,
      supplies: [inputs.supplies[0].values],
      demand: inputs.demand?.values,
    },
    work,
  );
  return { engine, scenarios, recipe, decay, inputs, hierarchy, field: fields[0] };
}

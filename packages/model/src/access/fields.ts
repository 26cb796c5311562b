// From activities on nodes to fields. Shared by access and scenarios.
import type { Hierarchy } from "@hierx/hierarchy";
import {
  createOperator,
  type LinearOperator,
  type MeasureName,
  type MeasureResult,
  nearestCost,
} from "@hierx/operator";
import {
  type Basis,
  curveOf,
  type Folding,
  measureWithBasis,
  sweptFields,
  sweptOperator,
} from "@hierx/operator/internal";
import type { Engine, Work } from "../costs/engine.js";
import { nodesWithAny, onlyAt } from "../nodes.js";
import type { Evaluation } from "../settings.js";
import type { ResolvedDecay } from "./decays.js";
import { checkSweepMemory, type Demands, originMask } from "./evaluation.js";

/** How the sums are got. */
export interface Way {
  evaluation: Evaluation;
  /** The stored costs. With sweeps, `doubly` iterates on them. */
  hierarchy?: Hierarchy;
  /** How much harder than its accuracy asks a tailored build or a folded sweep tries. */
  effort?: number;
}

/** `decays` is empty for `nearest`. */
export interface FieldInputs extends Demands, Way {
  demand?: Float64Array;
}

export interface ComputedField extends Omit<MeasureResult, "warnings"> {
  /** None for `nearest`. */
  basis?: Basis;
}

export interface Computed {
  /** By decay, then by supply. */
  fields: ComputedField[];
  /** By sweeps. */
  nodesExplored: number;
}

function foldingOf(
  { settings }: Engine,
  { recipe, evaluation, effort }: FieldInputs,
): Folding | undefined {
  if (evaluation !== "folded") return undefined;
  const { accuracy = "standard", pins } = settings;
  return { accuracy, effort, pins, isDivisor: recipe.measure !== "gravity" };
}

const gravityField = (values: Float64Array, activity: Float64Array): ComputedField => ({
  values,
  formula: "F S",
  extras: [],
  basis: { activity, sums: values, isWhole: true },
});

/** All decays and supplies share their passes. */
async function sweptGravity(engine: Engine, inputs: FieldInputs, work: Work): Promise<Computed> {
  const { recipe, decays, origins } = inputs;
  const router = await engine.router(recipe.direction, work);
  const columns = inputs.supplies.map((supply) => onlyAt(supply, engine.settings.zones));
  const sums = {
    curves: decays.map(curveOf),
    columns,
    isOrigin: originMask(engine, origins),
    selfInteraction: recipe.selfInteraction,
  };
  const run = { ...work.run, scheduler: engine.scheduler, folding: foldingOf(engine, inputs) };
  const { fields, explored } = await work.tally.time("apply", () => sweptFields(router, sums, run));
  return {
    fields: fields.map((values, term) => gravityField(values, columns[term % columns.length])),
    nodesExplored: explored,
  };
}

function storedOperator(
  engine: Engine,
  { hierarchy, recipe }: FieldInputs,
  { decay, exponent }: { decay: ResolvedDecay; exponent: number },
  { tally, run }: Work,
): Promise<LinearOperator> {
  const { selfInteraction } = recipe;
  const options = {
    ...run,
    decay: decay.decay,
    exponent,
    selfInteraction,
    scheduler: engine.scheduler,
  };
  const create = () => createOperator(hierarchy as Hierarchy, options);
  const key = [hierarchy, decay.key, exponent, selfInteraction];
  return tally.time("weights", () => engine.operators.get(key, create));
}

async function measureOf(
  engine: Engine,
  inputs: FieldInputs,
  { decay, supply }: { decay: ResolvedDecay; supply: Float64Array },
  work: Work,
): Promise<Computed> {
  const { recipe, evaluation, origins, demand, hierarchy } = inputs;
  const measure = recipe.measure as MeasureName;
  const swept: { nodesExplored: number }[] = [];
  const operatorWith = async (exponent: number): Promise<LinearOperator> => {
    if (evaluation === "stored") return storedOperator(engine, inputs, { decay, exponent }, work);
    const router = await engine.router(recipe.direction, work);
    const active = nodesWithAny([supply]);
    const options = {
      router,
      exponent,
      origins,
      decay: decay.decay,
      destinations: active.length > 0 ? active : engine.settings.zones,
      selfInteraction: recipe.selfInteraction,
      scheduler: engine.scheduler,
    };
    const operator = sweptOperator(router.graph, options, foldingOf(engine, inputs));
    swept.push(operator);
    return operator;
  };
  const operator = await operatorWith(1);
  const squaredOperator = measure === "3sfca" ? await operatorWith(2) : undefined;
  const sketches = evaluation !== "stored" && hierarchy;
  const sketch = sketches && (await storedOperator(engine, inputs, { decay, exponent: 1 }, work));
  const options = { ...recipe.tuning, ...work.run, measure, supply, demand, squaredOperator };
  const { warnings, ...field } = await work.tally.time("apply", () =>
    measureWithBasis(operator, { ...options, sketch: sketch || undefined }),
  );
  work.tally.warn(...warnings);
  return {
    fields: [field],
    nodesExplored: swept.reduce((sum, each) => sum + each.nodesExplored, 0),
  };
}

export async function computeFields(
  engine: Engine,
  inputs: FieldInputs,
  work: Work,
): Promise<Computed> {
  const { recipe, supplies, decays, origins, evaluation } = inputs;
  const { tally, run } = work;
  if (recipe.measure === "nearest") {
    const graph = engine.graph(recipe.direction);
    const search = (supply: Float64Array): ComputedField => {
      const { warnings, ...field } = nearestCost(graph, { supply, origins });
      tally.warn(...warnings);
      return field;
    };
    return { fields: await tally.time("apply", () => supplies.map(search)), nodesExplored: 0 };
  }
  if (evaluation !== "stored") checkSweepMemory(engine);
  // A summary always has this stage, though a sweep weighs as it goes.
  tally.seconds.weights ??= 0;
  if (recipe.measure === "gravity" && evaluation !== "stored")
    return sweptGravity(engine, inputs, work);
  const computed: Computed = { fields: [], nodesExplored: 0 };
  for (const [index, decay] of decays.entries()) {
    // A call does not come back to a decay, so it needs one operator's memory at a time.
    if (index > 0) engine.operators.keep(0);
    if (recipe.measure === "gravity") {
      const operator = await storedOperator(engine, inputs, { decay, exponent: 1 }, work);
      const sums = await tally.time("apply", () => operator.applyMany(supplies, run));
      computed.fields.push(...sums.map((values, k) => gravityField(values, supplies[k])));
      continue;
    }
    for (const supply of supplies) {
      const { fields, nodesExplored } = await measureOf(engine, inputs, { decay, supply }, work);
      computed.fields.push(...fields);
      computed.nodesExplored += nodesExplored;
    }
  }
  return computed;
}

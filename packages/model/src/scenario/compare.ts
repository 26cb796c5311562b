import { measureChangeError, type SampledError } from "@hierx/eval";
import { type UpdateReport, updateHierarchy } from "@hierx/hierarchy";
import type { Network } from "@hierx/io";
import { describeField } from "../access/formula.js";
import { warnOffZones } from "../columns/placer.js";
import type { Engine, Work } from "../costs/engine.js";
import { onlyAt, padded, total } from "../nodes.js";
import { type MapData, Rows, type Written } from "../results/rows.js";
import { activityTotals, networkSummary, type Summary } from "../results/summary.js";
import { type Baseline, changedState, scenarioField } from "./baseline.js";
import { type Impact, measureImpact } from "./impact.js";
import { touchedNodes } from "./touched.js";

const CHANGE_SAMPLES = 256;
/** The sampled RMSE of a change above which the user is warned. */
const CHANGE_CEILING = 0.25;
/** The same terms summed in another order, as exact searches may, differ by less than this share. */
const ROUNDING = 1e-12;

export interface ScenarioSummary extends Summary {
  scenario: string;
  update?: UpdateReport;
  impact: Impact;
}

export interface Comparison extends Written {
  name: string;
  /** The names of all the scenarios of its call, in order. */
  batch: string[];
  formula: string;
  /** One value per node of the changed network. Before, a new node reached nothing. */
  before: Float64Array;
  after: Float64Array;
  change: Float64Array;
  impact: Impact;
  /** Of the change, unless its `of` says otherwise. Sampled mostly where the change is large. */
  error?: SampledError;
  summary: ScenarioSummary;
  /** The change, as `writeMap` of `@hierx/map` takes it. */
  map(): MapData;
}

/** The changed network's engine, with the same groups as the old one's, so that errors cancel. */
async function updatedEngine(baseline: Baseline, network: Network, { tally, run }: Work) {
  const { direction } = baseline.recipe;
  const settings = { ...baseline.engine.settings, ...(network.directed && { direction }) };
  const engine = baseline.engine.changedTo(network, settings);
  if (!baseline.way.hierarchy) {
    const storesNothing = { entriesRecomputed: 0, entriesChanged: 0, nodesExplored: 0 };
    return {
      engine,
      report: settings.method === "exact" || !baseline.decay ? undefined : storesNothing,
    };
  }
  const { hierarchy, report } = await updateHierarchy(baseline.way.hierarchy, {
    graph: engine.graph(direction),
    scheduler: engine.scheduler,
    ...engine.tools,
    ...run,
  });
  engine.contents.hierarchies[direction] = hierarchy;
  engine.wasBuilt = true;
  if (report.rebuilt) {
    tally.warn(
      `The model was built again, since ${report.rebuilt}; small changes far from the scheme may be approximation error.`,
    );
  }
  return { engine, hierarchy, report };
}

/** Rounding is no change, and nor is a cost that stays infinite. */
function difference(after: Float64Array, before: Float64Array): Float64Array {
  const change = new Float64Array(after.length);
  for (let node = 0; node < after.length; node++) {
    const gap = after[node] - before[node];
    if (Math.abs(gap) > ROUNDING * Math.min(after[node], before[node])) change[node] = gap;
  }
  return change;
}

async function changeError(
  baseline: Baseline,
  changed: { engine: Engine; supply: Float64Array; reach?: Float64Array },
  work: Work,
): Promise<SampledError | undefined> {
  const { tally, run } = work;
  const { recipe, decay, field, inputs } = baseline;
  if (!decay || !field.reach || !changed.reach || recipe.samples === 0) return undefined;
  const state = async (engine: Engine, activity: Float64Array) => ({
    activity,
    network: engine.network,
    graph: engine.graph(recipe.direction),
    router: await engine.router(recipe.direction, work),
  });
  const before = await state(baseline.engine, inputs.supplies[0].values);
  const after = await state(changed.engine, changed.supply);
  const change = difference(changed.reach, padded(field.reach, changed.reach.length));
  const { scheduler, settings } = baseline.engine;
  const error = await tally.time("check", () =>
    measureChangeError({
      before,
      after,
      change,
      scheduler,
      ...run,
      samples: recipe.samples ?? CHANGE_SAMPLES,
      selfInteraction: recipe.selfInteraction,
      decay: decay.decay,
      near: touchedNodes(before, after),
      origins: settings.zones,
    }),
  );
  if (baseline.way.evaluation === "exact") return { ...error, exact: true };
  if (error.rmse > CHANGE_CEILING) {
    const remedy = settings.method === "layered" ? '`method: "adaptive"`' : '`evaluation: "exact"`';
    tally.warn(
      `The error of the change is high: an RMSE of ${Math.round(100 * error.rmse)}%; use ${remedy}.`,
    );
  }
  if (recipe.measure === "gravity") return error;
  return { ...error, of: `the change in the supply within reach, not in ${recipe.measure} itself` };
}

export async function compare(
  baseline: Baseline,
  index: number,
  work: Work,
): Promise<{ engine: Engine; comparison: Comparison }> {
  const { recipe, decay, inputs } = baseline;
  const { tally } = work;
  const scenario = baseline.scenarios[index];
  const { zones } = baseline.engine.settings;
  const { engine, hierarchy, report, columns } = await tally.time("update", async () => {
    const { network, columns } = changedState(baseline.engine, inputs, scenario);
    return { columns, ...(await updatedEngine(baseline, network, work)) };
  });
  const [supply, demand] = columns.map(({ name, values }) => {
    const onZones = onlyAt(values, zones);
    if (zones) warnOffZones(name, total(values) - total(onZones), total(values), work);
    return onZones;
  });
  try {
    const { evaluation } = baseline.way;
    const decays = decay ? [decay] : [];
    const field = await scenarioField(
      engine,
      { recipe, decays, evaluation, hierarchy, origins: zones, supplies: [supply], demand },
      work,
    );
    const error = await changeError(baseline, { engine, supply, reach: field.reach }, work);
    const oldCount = baseline.engine.network.nodeCount;
    const before = new Float64Array(engine.network.nodeCount);
    before.fill(decay ? 0 : Infinity, oldCount).set(onlyAt(baseline.field.values, zones));
    const after = onlyAt(field.values, zones);
    const change = difference(after, before);

    const column = inputs.supplies[0].name;
    const names = { supply: column, demand: inputs.demand?.name };
    const formula = describeField(engine, { recipe, decay, formula: field.formula, ...names });
    // A cost, and the balancing factors of the constrained models, are better when they fall.
    const better = ["nearest", "singly", "doubly"].includes(recipe.measure) ? -1 : 1;
    const impact = measureImpact(
      { before, after, better },
      inputs.population ?? inputs.supplies[0],
    );
    const rows = new Rows(engine.network, { ...inputs, zones, valued: zones });
    const summary: ScenarioSummary = {
      scenario: scenario.name,
      ...networkSummary(engine.network, tally),
      method: engine.settings.method,
      accuracy: engine.settings.accuracy,
      evaluation: decay && evaluation,
      entries: hierarchy?.entries ?? (report && 0),
      nodesExplored: (report?.nodesExplored ?? 0) + field.nodesExplored,
      formula: { [column]: formula },
      error: error && { [column]: error },
      activity: activityTotals([inputs.population, inputs.demand, ...inputs.supplies]),
      convergence: field.convergence && { [column]: field.convergence },
      update: report,
      impact,
    };
    const map = (): MapData => {
      // All of a new node's value is change, and would drown the rest.
      const values = change.slice().fill(Number.NaN, oldCount);
      const title = `${scenario.name}: change in access to ${column}`;
      return { ...rows.map({ title, formula, values, error }), diverging: true };
    };
    const results = { before, after, change };
    const table = Object.entries(results).map(([name, values]) => ({ name, values }));
    const batch = baseline.scenarios.map(({ name }) => name);
    const described = { name: scenario.name, batch, formula, impact, error, summary, map };
    return {
      engine,
      comparison: {
        ...described,
        ...results,
        ...rows.written(table, new Map([[inputs.supplies[0].name, map]])),
      },
    };
  } catch (error) {
    engine.release();
    throw error;
  }
}

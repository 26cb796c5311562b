import { type RunOptions, sharedArray, sharedCopy } from "@hierx/graph";
import { chooseScale, createLayer, type Streets } from "@hierx/map/internal";
import type { Direction, Model, NodeColumn } from "@hierx/model";
import type { FieldData, FieldTask } from "./types.js";

type Computed = Pick<FieldData, "formula" | "evaluation" | "error" | "impact" | "warnings"> & {
  columns: NodeColumn[];
  on: Model;
};

export async function computeField(
  model: Model,
  { streets, direction }: { streets?: Streets; direction: Direction },
  task: FieldTask,
  run: RunOptions,
): Promise<FieldData> {
  const started = performance.now();
  const { on, columns: results, ...described } = await compute(model, task, run);
  const { zones, network } = on;
  const columns = results.map(({ name, values: source }) => {
    const values = sharedCopy(Float64Array, source);
    if (zones) for (const [node, zone] of zones.entries()) if (!zone) values[node] = Number.NaN;
    return { name, values };
  });
  const mapped = columns[task.scenario ? 2 : 0];
  const old = model.network.nodeCount;
  // A scenario is drawn on the model's own streets: its old nodes keep their numbers.
  const scale = chooseScale(mapped.values.subarray(0, old), task.scenario !== undefined);
  const shades = sharedArray(Uint8Array, streets?.count ?? 0);
  if (streets) createLayer(streets, mapped.values, scale, shades);
  const added = {
    ids: [...network.ids.slice(old)],
    x: [...(network.coordinates?.x.subarray(old) ?? [])],
    y: [...(network.coordinates?.y.subarray(old) ?? [])],
  };
  const seconds = (performance.now() - started) / 1000;
  return {
    ...described,
    title: titleOf(task, direction),
    warnings: ownWarnings(model, described.warnings),
    columns,
    mapped,
    scale,
    shades,
    zones,
    added,
    seconds,
  };
}

/** Less those about reading the model, which every result repeats and which name its files. */
export const ownWarnings = (model: Model, warnings: string[]): string[] =>
  warnings.filter((warning) => !model.warnings.includes(warning));

async function compute(model: Model, task: FieldTask, run: RunOptions): Promise<Computed> {
  const { activity, scenario, ...settings } = task;
  if (!scenario) {
    const { fields, summary } = await model.access({
      ...settings,
      ...run,
      columns: [activity],
      repeated: true,
    });
    const [{ formula, error, values, extras }] = fields;
    const columns = [{ name: activity.name, values }, ...extras];
    return {
      on: model,
      formula,
      error,
      columns,
      evaluation: summary.evaluation,
      warnings: summary.warnings,
    };
  }
  const result = await model.scenario({ ...settings, ...scenario, ...run, column: activity });
  await result.model.close();
  const { formula, error, impact, summary } = result;
  const names = ["before", "after", "change"] as const;
  const columns = names.map((name) => ({ name, values: result[name] }));
  return {
    on: result.model,
    formula,
    error,
    impact,
    columns,
    evaluation: summary.evaluation,
    warnings: summary.warnings,
  };
}

function titleOf(
  { activity: { name }, measure, scenario }: FieldTask,
  direction: Direction,
): string {
  const subject =
    measure === "nearest"
      ? `cost to the nearest ${name}`
      : `access ${direction === "to" ? "from" : "to"} ${name}`;
  const title = scenario ? `Change in ${subject}` : subject[0].toUpperCase() + subject.slice(1);
  return measure === "gravity" || measure === "nearest" ? title : `${title} (${measure})`;
}

import type { Model } from "@hierx/model";
import { checkInputsExist } from "./checks.js";
import {
  type ActivityFlags,
  activityFile,
  type BuildFlags,
  buildOptions,
  type NetworkFlags,
  networkOptions,
  type RunFlags,
} from "./options/groups.js";
import type { Terminal } from "./terminal/terminal.js";

export type SourceFlags = NetworkFlags &
  BuildFlags &
  ActivityFlags &
  RunFlags & {
    /** Add the columns of `--activity` to the node table. */
    keepColumns?: boolean;
    /** The command prints the model's warnings itself, so that a refusal can stand alone. */
    deferWarnings?: boolean;
  };

function sayReading({ network: { reading } }: Model, terminal: Terminal): void {
  if (!reading) return;
  const { costs, directions, nodes } = reading;
  terminal.say(`Costs: ${costs}\nDirections: ${directions}\nNodes: ${nodes}`);
}

/** Opens a saved model or a network as the flags say. Nothing is built yet; the caller closes it. */
export async function openSource(
  source: string,
  flags: SourceFlags,
  terminal: Terminal,
): Promise<Model> {
  checkInputsExist(flags);
  const { openModel } = await import("@hierx/model");
  const model = await openModel(source, {
    ...networkOptions(flags),
    ...buildOptions(flags),
    workers: flags.workers,
    activity: activityFile(flags),
    columns:
      flags.keepColumns && (flags.column || flags.activity) ? (flags.column ?? []) : undefined,
    ...terminal.run,
  });
  if (flags.deferWarnings) return model;
  sayReading(model, terminal);
  terminal.warn(model.warnings);
  return model;
}

export async function withSource(
  source: string,
  flags: SourceFlags,
  terminal: Terminal,
  use: (model: Model) => Promise<void>,
): Promise<void> {
  const model = await openSource(source, flags, terminal);
  try {
    await use(model);
    if (flags.deferWarnings) sayReading(model, terminal);
  } finally {
    await model.close();
  }
}

import type { ScenarioResult, ScenarioSummary } from "@hierx/model";
import type { Command } from "commander";
import {
  checkDecays,
  checkDistinct,
  checkDrawable,
  checkModelPath,
  checkOutputs,
} from "../checks.js";
import {
  addFieldOptions,
  DECAY_HELP,
  type FieldFlags,
  fieldOptions,
  supplyColumns,
} from "../options/field.js";
import {
  addActivityOptions,
  addBuildOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { addEvaluationOption } from "../options/method.js";
import { addOutputOptions, type OutputFlags, Writer } from "../outputs.js";
import { type SourceFlags, withSource } from "../source.js";
import { UsageError } from "../terminal/failure.js";
import { count, describeFieldError, describeImpact, totalSeconds } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags extends SourceFlags, FieldFlags, OutputFlags {
  changes: string;
  scenario?: string;
  save?: string;
}

/** Parts of file names for the scenarios of a batch, distinct even where case is ignored. */
function fileLabels(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const plain =
      name
        .replace(/[^\p{L}\p{N}_-]+/gu, "-")
        .slice(0, 48)
        .replace(/^-|-$/g, "") || "scenario";
    let label = plain;
    for (let number = 2; taken.has(label.toLowerCase()); number++) label = `${plain}-${number}`;
    taken.add(label.toLowerCase());
    return label;
  });
}

const labelled = (path: string, label: string): string =>
  path.replace(/(\.csv\.gz|\.[^.]+)$/i, `.${label}$1`);

async function reportScenario(result: ScenarioResult, { say, warn }: Terminal): Promise<void> {
  const { name, formula, error, impact, summary } = result;
  say(`${name}: ${formula}`);
  if (summary.update && summary.evaluation !== "exact") {
    const { entriesChanged, entriesRecomputed } = summary.update;
    say(
      `  ${count(entriesChanged)} stored costs changed, of ${count(entriesRecomputed)} recomputed`,
    );
  }
  for (const line of describeImpact(impact)) say(`  ${line}`);
  if (error) say(`  error of the change: ${await describeFieldError(error)}`);
  warn(summary.warnings);
}

function batchSummary(scenarios: ScenarioSummary[]) {
  const seconds = totalSeconds(...scenarios.map((summary) => summary.seconds));
  const warnings = [...new Set(scenarios.flatMap((summary) => summary.warnings))];
  return { scenarios, seconds, warnings };
}

async function runScenario(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { changes, crs, scenario: name, decay = [], save } = flags;
  const [column, ...others] = supplyColumns(flags);
  if (others.length > 0 || decay.length > 1) {
    throw new UsageError("A scenario takes one --column and one --decay; run it once for each.");
  }
  const options = { ...fieldOptions(flags), changes, crs, name, column, decay: decay[0] };
  await checkDecays(flags.decay);
  await checkOutputs(source, flags);
  if (save) await checkModelPath(save).then(() => checkDistinct([save], source, flags));
  await withSource(source, { ...flags, deferWarnings: true }, terminal, async (model) => {
    checkDrawable(model, flags.output);
    const writer = new Writer(terminal);
    const summaries: ScenarioSummary[] = [];
    for await (const result of model.scenarios({
      ...options,
      ...terminal.run,
      onAccepted: terminal.warn,
    })) {
      const label = fileLabels(result.batch)[summaries.length];
      const own = (path: string): string =>
        result.batch.length > 1 ? labelled(path, label) : path;
      try {
        const output = flags.output.map(own);
        await checkDistinct(save ? [...output, own(save)] : output, source, flags);
        await reportScenario(result, terminal);
        await writer.result(result, { ...flags, output });
        if (save) await writer.file(own(save), () => result.model.save(own(save), terminal.run));
        if (summaries.length === 0) await writer.unplaced(result, flags.unplaced);
        summaries.push(result.summary);
      } finally {
        await result.model.close();
      }
    }
    writer.finish(summaries.length > 1 ? batchSummary(summaries) : summaries[0], model.seconds);
  });
}

export function addScenario(program: Command): void {
  const command = program
    .command("scenario")
    .summary("compare accessibility before and after changes, without a rebuild")
    .description(
      "Changes links or activity, recomputes only the costs that the changes reach, and writes before, after and change. A file of several named scenarios gives each its own outputs, such as OUT.NAME.csv.",
    )
    .argument("<model>", "a saved model (.hx), which is left as it is, or a network")
    .optionsGroup("Changes:")
    .requiredOption(
      "--changes <file>",
      "a table with action (set, close, add), from, to and cost; or GeoJSON lines",
    )
    .option("--scenario <name>", "run only this one of the file's scenarios");
  addOutputOptions(command).option("--save <model.hx>", "also write the changed model");
  addRunOptions(
    addEvaluationOption(
      addBuildOptions(addNetworkOptions(addFieldOptions(addActivityOptions(command)))),
    ),
  );
  addExamples(command.addHelpText("after", DECAY_HELP), [
    "hierx scenario city.hx --changes bridge.csv --column jobs --population population \\",
    "    --decay power:offset=300,exponent=2 -o bridge-change.csv -o bridge.png --save with-bridge.hx",
  ]).action((source: string, flags: Flags) =>
    withTerminal(flags, (terminal) => runScenario(source, flags, terminal)),
  );
}

import type { AccessResult } from "@hierx/model";
import { type Command, Option } from "commander";
import { checkDecays, checkDrawable, checkOutputs } from "../checks.js";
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
import { positiveNumber } from "../options/parsers.js";
import { addOutputOptions, mapWarnings, type OutputFlags, Writer } from "../outputs.js";
import { type SourceFlags, withSource } from "../source.js";
import { amount, describeActivity, describeFieldError, describeSize } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface AccessFlags extends SourceFlags, FieldFlags, OutputFlags {
  calibrate?: boolean;
  income?: string;
  walkSpeed?: number;
  walkCost?: number;
}

export async function reportAccess(
  { fields, summary }: AccessResult,
  { say }: Terminal,
): Promise<void> {
  const rebuilt = (summary.effort ?? 1) > 1 ? " (done again, finer, to meet that accuracy)" : "";
  for (const line of [describeSize(summary) + rebuilt, ...describeActivity(summary)]) say(line);
  for (const { name, formula, error, convergence, inequality } of fields) {
    say(`${name}: ${formula}`);
    if (error) say(`  error: ${await describeFieldError(error)}`);
    if (convergence) {
      const { converged, iterations, error: off } = convergence;
      const outcome = converged ? "converged" : "did not converge";
      say(`  ${outcome} in ${iterations} iterations; totals are within ${amount(100 * off)}%`);
    }
    if (inequality) {
      const show = (index: number | null): string =>
        index === null ? "not defined" : amount(index);
      const { gini, palma } = inequality;
      say(`  Gini ${show(gini)}${palma === undefined ? "" : `, Palma ${show(palma)}`}`);
    }
  }
}

async function runAccess(source: string, flags: AccessFlags, terminal: Terminal): Promise<void> {
  const { decay, calibrate, income, walkSpeed, walkCost } = flags;
  const options = { ...fieldOptions(flags), decay, calibrate, income, walkSpeed, walkCost };
  await checkDecays(flags.decay);
  await checkOutputs(source, flags);
  await withSource(source, { ...flags, deferWarnings: true }, terminal, async (model) => {
    checkDrawable(model, flags.output);
    const result = await model.access({
      ...options,
      columns: supplyColumns(flags),
      onAccepted: terminal.warn,
      ...terminal.run,
    });
    result.summary.warnings.push(...mapWarnings(result, flags.output));
    await reportAccess(result, terminal);
    const writer = new Writer(terminal);
    await writer.result(result, flags);
    await writer.unplaced(result, flags.unplaced);
    writer.finish(result.summary, model.seconds);
  });
}

export function addAccess(program: Command): void {
  const command = program
    .command("access")
    .summary("compute accessibility at every node: the main job")
    .description(
      "Computes, for every node, the activity that it can reach, weighted by a decay of the cost, and measures the error of the result.",
    )
    .argument(
      "<source>",
      "a saved model (.hx), or a network: an OSM extract, a folder with nodes.csv and edges.csv, or another format",
    );
  addOutputOptions(command);
  addActivityOptions(command)
    .addOption(
      new Option("--walk-speed <km/h>", "charge the walk between each point and the road")
        .argParser(positiveNumber)
        .conflicts("walkCost"),
    )
    .option("--walk-cost <cost>", "the same, as a cost per metre", positiveNumber);
  addFieldOptions(command)
    .option("--income <column>", "with --population, adds the Palma ratio to the Gini index")
    .optionsGroup("Field:")
    .option("--calibrate", "remove the measured bias");
  addRunOptions(addEvaluationOption(addBuildOptions(addNetworkOptions(command)))).addHelpText(
    "after",
    DECAY_HELP,
  );
  addExamples(command, [
    "hierx access city.osm.pbf --activity grid.csv --column population --column jobs \\",
    "    --decay power:offset=300,exponent=2 -o access.csv -o access.png",
    "hierx access county.osm.pbf --profile walk --activity census.csv --areas areas.geojson \\",
    "    --key code --column residents --decay step:cutoff=15min -o access.gpkg",
    "hierx access city.hx --measure 2sfca --demand population --demand-file grid.csv \\",
    "    --supply beds --supply-file hospitals.csv --decay gaussian:sigma=10min -o beds.csv",
  ]).action((source: string, flags: AccessFlags) =>
    withTerminal(flags, (terminal) => runAccess(source, flags, terminal)),
  );
}

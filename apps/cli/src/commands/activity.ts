import type { Command } from "commander";
import { checkDistinct, checkDrawable, checkUnplacedPath } from "../checks.js";
import {
  activityFile,
  addActivityOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { Writer } from "../outputs.js";
import { type SourceFlags, withSource } from "../source.js";
import { UsageError } from "../terminal/failure.js";
import { describeActivity } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags extends SourceFlags {
  output: string;
  unplaced?: string;
}

async function runActivity(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { output, unplaced, column: columns } = flags;
  const activity = activityFile(flags);
  if (!activity) throw new UsageError("Name the file to place with --activity.");
  await (await import("@hierx/io")).checkResultPath(output);
  await checkUnplacedPath(unplaced);
  await checkDistinct(unplaced ? [output, unplaced] : [output], source, flags);
  await withSource(source, { ...flags, deferWarnings: true }, terminal, async (model) => {
    checkDrawable(model, [output]);
    const placed = await model.place({ columns, activity, ...terminal.run });
    terminal.warn(placed.warnings);
    for (const line of describeActivity(placed.summary)) terminal.say(line);
    const writer = new Writer(terminal);
    await writer.file(output, () => placed.write(output, terminal.run));
    await writer.unplaced(placed, unplaced);
    writer.finish(placed.summary, model.seconds);
  });
}

export function addActivity(program: Command): void {
  const command = program
    .command("activity")
    .summary("place points, areas or a raster on the nodes, and save the outcome")
    .description(
      "Writes activity per node id. Later runs take the file as --activity, with no snapping.",
    )
    .argument("<network>", "a network or a saved model")
    .optionsGroup("Output:")
    .requiredOption("-o, --output <file>", "the table (.csv) or layer to write")
    .option("--unplaced <file>", "list the rows that could not be placed, as CSV");
  addActivityOptions(command).option("--zones <column>", "place only on nodes where it is not 0");
  addRunOptions(addNetworkOptions(command));
  addExamples(command, [
    "hierx activity county.osm.pbf --activity census.csv --areas areas.geojson \\",
    '    --key "geography code=LSOA11CD" --column residents -o people.csv --unplaced missed.csv',
  ]).action((source: string, flags: Flags) =>
    withTerminal(flags, (terminal) => runActivity(source, flags, terminal)),
  );
}

import { join } from "node:path";
import type { Command } from "commander";
import { checkDistinct } from "../checks.js";
import {
  addActivityOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { Writer } from "../outputs.js";
import { type SourceFlags, withSource } from "../source.js";
import { describeActivity, describeSize } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags extends SourceFlags {
  output: string;
}

async function runNetwork(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { checkWritable, writeNetworkFolder } = await import("@hierx/io");
  const { output } = flags;
  const tables = ["nodes.csv", "edges.csv", "bends.csv"].map((name) => join(output, name));
  for (const path of tables) await checkWritable(path);
  await checkDistinct(tables, source, flags);
  await withSource(source, { ...flags, keepColumns: true }, terminal, async (model) => {
    const { method, accuracy, direction, built, entries, ...summary } = model.info();
    for (const line of [describeSize(summary), ...describeActivity(summary)]) terminal.say(line);
    const writer = new Writer(terminal);
    await writer.file(output, () => writeNetworkFolder(model.network, output, terminal.run));
    writer.finish(summary, {});
  });
}

export function addNetwork(program: Command): void {
  const command = program
    .command("network")
    .summary("write the routable graph as nodes.csv and edges.csv")
    .description(
      "Writes the graph that hierx routes on, with one row per arc when it is directed. The folder reads back as the same network. Columns from --activity are added to nodes.csv.",
    )
    .argument("<network>", "an OSM extract, a saved model, or another format")
    .optionsGroup("Output:")
    .requiredOption("-o, --output <folder>", "the folder to write");
  addRunOptions(addActivityOptions(addNetworkOptions(command)));
  addExamples(command, [
    "hierx network city.osm.pbf --profile bike -o city-bike",
    "hierx network country.osm.pbf --clip=-0.9,52.5,-0.4,52.8 -o county",
  ]).action((source: string, flags: Flags) =>
    withTerminal(flags, (terminal) => runNetwork(source, flags, terminal)),
  );
}

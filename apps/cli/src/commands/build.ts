import { stat } from "node:fs/promises";
import type { Command } from "commander";
import { checkDistinct, checkModelPath } from "../checks.js";
import {
  addActivityOptions,
  addBuildOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { Writer } from "../outputs.js";
import { type SourceFlags, withSource } from "../source.js";
import { describeActivity, describeSize, size } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags extends SourceFlags {
  output: string;
}

async function runBuild(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { output } = flags;
  await checkModelPath(output);
  await checkDistinct([output], source, flags);
  await withSource(source, { ...flags, keepColumns: true }, terminal, async (model) => {
    await model.build(terminal.run);
    const info = model.info();
    const writer = new Writer(terminal);
    await writer.file(output, () => model.save(output, terminal.run));
    const fileBytes = (await stat(output)).size;
    for (const line of describeActivity(info)) terminal.say(line);
    terminal.say(`${describeSize(info)}; ${size(fileBytes)}`);
    writer.finish({ ...info, fileBytes }, {});
  });
}

export function addBuild(program: Command): void {
  const command = program
    .command("build")
    .summary("build a model once, for any decay, activity or scenario")
    .description(
      "Saves a network with its stored costs. It needs no decay and no activity; columns from --activity are kept in its node table.",
    )
    .argument("<network>", "an OSM extract, a network folder, or another format")
    .optionsGroup("Output:")
    .requiredOption("-o, --output <model.hx>", "the model to write");
  addRunOptions(addActivityOptions(addBuildOptions(addNetworkOptions(command))));
  addExamples(command, [
    "hierx build country.osm.pbf -o country.hx --max-memory 8GB",
    "hierx build city.osm.pbf --profile walk --activity grid.csv --column population -o walk.hx",
  ]).action((source: string, flags: Flags) =>
    withTerminal(flags, (terminal) => runBuild(source, flags, terminal)),
  );
}

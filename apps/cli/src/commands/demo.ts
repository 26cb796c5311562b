import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { addExamples, addRunOptions, type RunFlags } from "../options/groups.js";
import { Writer } from "../outputs.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";
import { reportAccess } from "./access.js";

const DECAY = "power:offset=120,exponent=2";

interface Flags extends RunFlags {
  output: string;
}

const quoted = (path: string): string => (/[^\w./\\:-]/.test(path) ? `"${path}"` : path);

async function runDemo({ output, workers }: Flags, terminal: Terminal): Promise<void> {
  const { exampleTown, openModel } = await import("@hierx/model");
  const { writeNetworkFolder } = await import("@hierx/io");
  const { run, say } = terminal;
  const [town, table, picture, page] = ["town", "access.csv", "map.png", "map.html"].map((name) =>
    join(output, name),
  );
  const writer = new Writer(terminal);
  say("Generating a town, and computing its access to jobs and to people.");
  await writer.file(town, () => writeNetworkFolder(exampleTown(), town, run));
  const model = await openModel(town, { workers, ...run });
  try {
    const result = await model.access({ columns: ["jobs", "population"], decay: DECAY, ...run });
    await reportAccess(result, terminal);
    await writer.result(result, { output: [table, picture, page] });
    writer.finish(result.summary, model.seconds);
  } finally {
    await model.close();
  }
  say(`
Open the map in a browser:
  ${pathToFileURL(resolve(page))}
The same job as a command, and the live map:
  hierx access ${quoted(town)} --column jobs population --decay ${DECAY} -o ${quoted(table)}
  hierx serve ${quoted(town)}`);
}

export function addDemo(program: Command): void {
  const command = program
    .command("demo")
    .summary("a generated town from start to finish, offline")
    .description("Generates a town, computes its accessibility, and writes a table and a map.")
    .optionsGroup("Output:")
    .option("-o, --output <folder>", "the folder to write", "hierx-demo");
  addExamples(addRunOptions(command), ["hierx demo -o town-demo"]).action((flags: Flags) =>
    withTerminal(flags, (terminal) => runDemo(flags, terminal)),
  );
}

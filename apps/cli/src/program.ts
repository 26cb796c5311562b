import { type Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { addAccess } from "./commands/access.js";
import { addActivity } from "./commands/activity.js";
import { addBuild } from "./commands/build.js";
import { addDemo } from "./commands/demo.js";
import { addEval } from "./commands/eval.js";
import { addInfo } from "./commands/info.js";
import { addNetwork } from "./commands/network.js";
import { addScenario } from "./commands/scenario.js";
import { addServe } from "./commands/serve.js";
import { HierxCommand } from "./options/command.js";
import { addExamples } from "./options/groups.js";
import { reportFailure } from "./terminal/failure.js";
import { followCommands } from "./terminal/flags.js";

/** Commands import the libraries inside their actions, so that help answers at once. */
export function createProgram(): Command {
  const program = new HierxCommand("hierx")
    .description("Accessibility at every node of a large network, with its error measured.")
    .version(manifest.version)
    .exitOverride();
  for (const add of [
    addDemo,
    addAccess,
    addBuild,
    addScenario,
    addServe,
    addNetwork,
    addActivity,
    addInfo,
  ]) {
    add(program);
  }
  addEval(program);
  addExamples(program, [
    "hierx demo",
    "hierx access city.osm.pbf --activity grid.csv --column population \\",
    "    --decay power:offset=300,exponent=2 -o access.csv -o access.png",
    "hierx access --help",
  ]);
  return followCommands(program);
}

/** Runs one command line and gives its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    // Commander has printed its own message, or the help that was asked for.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return reportFailure(error);
  }
}

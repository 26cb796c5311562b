import type { Command } from "commander";
import { wholeNumber } from "./parsers.js";

export interface RunFlags {
  workers?: number;
  json?: boolean;
  quiet?: boolean;
}

export function addRunOptions(command: Command): Command {
  return command
    .optionsGroup("General:")
    .option("--workers <n>", "threads; default: all cores", wholeNumber(1, 256))
    .option("--json", "one JSON summary on standard output")
    .option("-q, --quiet", "print only warnings and errors")
    .helpOption("-h, --help", "show this help");
}

export function addExamples(command: Command, examples: readonly string[]): Command {
  return command.addHelpText(
    "after",
    `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`,
  );
}

import type { Accuracy, Direction, Evaluation, Method, ModelOptions } from "@hierx/model";
import { type Command, Option } from "commander";
import { byteSize, collect, positiveNumber } from "./parsers.js";

export interface BuildFlags {
  method?: Method;
  accuracy?: Accuracy;
  evaluation?: Evaluation;
  baseRadius?: number;
  growth?: number;
  overlap?: number;
  zones?: string;
  pin?: string[];
  direction?: Direction;
  maxMemory?: number;
}

export function addBuildOptions(command: Command): Command {
  const choice = (flags: string, text: string, choices: string[]): Option =>
    new Option(flags, text).choices(choices);
  return command
    .optionsGroup("Method:")
    .addOption(choice("--method <name>", "default adaptive", ["adaptive", "layered", "exact"]))
    .addOption(
      choice("--accuracy <level>", "for adaptive; default standard", [
        "draft",
        "standard",
        "precise",
      ]),
    )
    .option("--base-radius <cost>", "for layered; default 3 x the mean edge cost", positiveNumber)
    .option("--growth <factor>", "for layered; default 2", positiveNumber)
    .option("--overlap <factor>", "for layered; default 2", positiveNumber)
    .option("--zones <column>", "only nodes where it is not 0 are origins and destinations")
    .option(
      "--pin <ids|column|file>",
      "nodes that interact exactly: ids with commas between, a node column, or a file of points or ids; repeatable",
      collect,
    )
    .addOption(
      choice("--direction <way>", "access from each place (default) or to it", ["from", "to"]),
    )
    .option(
      "--max-memory <size>",
      "refuse a build or sweep that needs more, such as 8GB",
      byteSize,
    );
}

/** For the commands that compute fields. It follows `addBuildOptions`, whose group it joins. */
export function addEvaluationOption(command: Command): Command {
  const text = "for adaptive: how the sums are got; default by predicted cost";
  return command.addOption(
    new Option("--evaluation <way>", text).choices(["exact", "folded", "stored"]),
  );
}

/** The options of `openModel` that these flags set. */
export function buildOptions(flags: BuildFlags): ModelOptions {
  const { method, accuracy, baseRadius, growth, overlap, zones, direction, maxMemory, pin } = flags;
  return {
    method,
    accuracy,
    baseRadius,
    growth,
    overlap,
    zones,
    direction,
    maxMemory,
    evaluation: flags.evaluation,
    pins: pin,
  };
}

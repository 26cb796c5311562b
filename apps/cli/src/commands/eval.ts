import { basename, resolve } from "node:path";
import type { Accuracy, Model } from "@hierx/model";
import { type Command, InvalidArgumentError } from "commander";
import { recordInto } from "../eval-folder.js";
import {
  activityFile,
  addActivityOptions,
  addBuildOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { collect, positiveNumber, wholeNumber } from "../options/parsers.js";
import { openSource, type SourceFlags, withSource } from "../source.js";
import { UsageError } from "../terminal/failure.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags extends SourceFlags {
  output: string;
  name?: string;
  seed?: number;
  samples?: number;
  decay?: string[];
  overlaps?: number[];
  accuracies?: Accuracy[];
  cutoffs?: number[];
  landmarks?: number[];
  quick?: boolean;
  only?: string[];
}

function listOf<Item>(parse: (text: string) => Item): (text: string) => Item[] {
  return (text) => (text === "none" ? [] : text.split(",").map((item) => parse(item.trim())));
}

function accuracy(text: string): Accuracy {
  if (text === "draft" || text === "standard" || text === "precise") return text;
  throw new InvalidArgumentError("Give draft, standard or precise.");
}

function share(text: string): number {
  if (positiveNumber(text) <= 1) return Number(text);
  throw new InvalidArgumentError("Give a share of the diameter, such as 0.25.");
}

/** What every experiment on a network takes from it and from the flags. */
async function subjectOf(model: Model, source: string, flags: Flags, terminal: Terminal) {
  const { column = [], profile, seed, samples } = flags;
  if (column.length > 1) throw new UsageError("An experiment takes one --column; give just one.");
  const activity = activityFile(flags);
  const wanted = { columns: column, activity, ...terminal.run };
  const placed = column.length > 0 || activity ? await model.place(wanted) : undefined;
  terminal.warn(placed?.warnings ?? []);
  const { parseDecay } = await import("@hierx/operator");
  const { costUnit, attribution } = model.network;
  const reading = { costUnit, onWarning: (warning: string) => terminal.warn([warning]) };
  const decays = flags.decay && (await Promise.all(flags.decay.map((d) => parseDecay(d, reading))));
  const name = flags.name ?? [basename(resolve(source)), profile].filter(Boolean).join(", ");
  return { name, attribution, activity: placed?.columns[0].values, decays, seed, samples };
}

function runCompare(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { baseRadius, ...opening } = flags;
  return recordInto(flags.output, terminal, (record) =>
    withSource(source, opening, terminal, async (model) => {
      const { compareMethods, standardContenders } = await import("@hierx/eval/experiments");
      const { graph, scheduler } = model;
      const subject = await subjectOf(model, source, flags, terminal);
      const contenders = standardContenders(graph, flags);
      await record(
        await compareMethods(graph, { ...subject, contenders, scheduler, ...terminal.run }),
      );
    }),
  );
}

function runAnatomy(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  return recordInto(flags.output, terminal, (record) =>
    withSource(source, flags, terminal, async (model) => {
      const { errorAnatomy } = await import("@hierx/eval/experiments");
      const subject = await subjectOf(model, source, flags, terminal);
      await model.build(terminal.run);
      const { hierarchy, scheduler } = model;
      if (!hierarchy) {
        throw new UsageError("The exact method has no error to dissect; use adaptive or layered.");
      }
      const name = flags.name ?? `${subject.name}, ${hierarchy.method}`;
      const hierarchies = { [hierarchy.method]: hierarchy };
      const options = { ...subject, name, hierarchies, scheduler, ...terminal.run };
      await record(await errorAnatomy(hierarchy.graph, options));
    }),
  );
}

function runPaper(sources: string[], flags: Flags, terminal: Terminal): Promise<void> {
  const { baseRadius, ...opening } = flags;
  const { quick, only, seed, samples, workers } = flags;
  if (flags.name !== undefined && sources.length !== 1) {
    throw new UsageError("--name names one network, so give exactly one with it.");
  }
  return recordInto(flags.output, terminal, async (record) => {
    const { reproducePaper } = await import("@hierx/eval/experiments");
    const { createWorkerScheduler } = await import("@hierx/parallel/node");
    const networks = [];
    for (const source of sources) {
      const model = await openSource(source, opening, terminal);
      const subject = await subjectOf(model, source, flags, terminal).finally(() => model.close());
      networks.push({ ...subject, graph: model.graph });
    }
    const scheduler = createWorkerScheduler({ workers });
    const options = { networks, quick, only, seed, samples, baseRadius, scheduler };
    try {
      for await (const result of reproducePaper({ ...options, ...terminal.run }))
        await record(result);
    } finally {
      await scheduler.close();
    }
  });
}

function addOutput(command: Command): Command {
  const text = "for the results, figures and report.html, which covers earlier runs too";
  return command.optionsGroup("Output:").option("-o, --output <folder>", text, "hierx-eval");
}

function addExperiment(parent: Command, name: string, text: string, samples: string): Command {
  return addOutput(parent.command(name).description(text))
    .option("--name <text>", "the network's name in the report")
    .optionsGroup("Experiment:")
    .option("--samples <n>", `origins with exact searches; default ${samples}`, wholeNumber(2))
    .option("--seed <n>", "default 1", wholeNumber(0, 2 ** 31 - 4));
}

function finish<Source>(
  command: Command,
  run: (source: Source, flags: Flags, terminal: Terminal) => Promise<void>,
): void {
  addRunOptions(addActivityOptions(addNetworkOptions(command))).action(
    (source: Source, flags: Flags) =>
      withTerminal(flags, (terminal) => run(source, flags, terminal)),
  );
}

const DECAY = [
  "--decay <spec>",
  "repeatable; default: four power laws for seconds",
  collect,
] as const;
const BASE_RADIUS = [
  "--base-radius <cost>",
  "for layered; default 3 x the mean edge cost",
  positiveNumber,
] as const;

export function addEval(program: Command): void {
  const parent = program
    .command("eval")
    .summary("compare methods, dissect the error, reproduce the paper")
    .description("Seeded experiments. Without --column, the activity is uniform on 0.1 to 1.1.");
  addExamples(parent, [
    "hierx eval paper --quick",
    "hierx eval compare city.osm.pbf --profile walk --decay exponential:scale=10min",
    "hierx eval anatomy country.hx --column population --samples 200",
  ]);

  const compare = addExperiment(parent, "compare", "error against work, time and memory", "500")
    .argument("<network>", "every node is an origin and a destination")
    .option(...DECAY)
    .optionsGroup("Methods (lists with commas, or none):")
    .option("--overlaps <list>", "for layered; default 1,2,3", listOf(positiveNumber))
    .option("--accuracies <list>", "for adaptive; default draft,standard,precise", listOf(accuracy))
    .option("--cutoffs <list>", "shares of the diameter; default 0.1,0.25,0.5", listOf(share))
    .option(
      "--landmarks <list>",
      "for Nyström; default 50,100,200,500,1000",
      listOf(wholeNumber(1)),
    )
    .option(...BASE_RADIUS);
  finish(compare, runCompare);

  const anatomy = addExperiment(parent, "anatomy", "where a method's error comes from", "1000")
    .argument("<source>", "a saved model or a network")
    .option(...DECAY);
  finish(addBuildOptions(anatomy), runAnatomy);

  const parts = "of hierarchy, scaling, sweep, random, grid, compare, anatomy; with commas";
  const paper = addExperiment(parent, "paper", "the HierX paper's experiments", "500 to 2500")
    .argument("[networks...]", "stand-ins for London and Great Britain")
    .option("--quick", "smaller sizes and samples")
    .option("--only <parts>", parts, listOf(String))
    .option(...BASE_RADIUS);
  finish(paper, runPaper);

  const report = parent.command("report").description("draw a folder's saved results again");
  addOutput(report).action((flags: Flags) =>
    withTerminal(flags, (terminal) => recordInto(flags.output, terminal, async () => {})),
  );
}

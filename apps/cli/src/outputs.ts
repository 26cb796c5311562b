// Where results go: checked before the work, and written by the library or as maps.
import { stat } from "node:fs/promises";
import { extname, resolve } from "node:path";
import type { AccessResult, MapData, Model, Summary } from "@hierx/model";
import type { Command } from "commander";
import { collect } from "./options/parsers.js";
import { UsageError } from "./terminal/failure.js";
import { describeWritten, totalSeconds } from "./terminal/report.js";
import type { Terminal } from "./terminal/terminal.js";

const MAP_ENDINGS = [".png", ".html", ".pmtiles"];
const isMap = (path: string): boolean => MAP_ENDINGS.includes(extname(path).toLowerCase());
const isCsv = (path: string): boolean => /\.csv(\.gz)?$/i.test(path);

export interface OutputFlags {
  output: string[];
  edges?: boolean;
  unplaced?: string;
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .requiredOption(
      "-o, --output <file>",
      "a table or layer (.csv .csv.gz .geojson .gpkg .fgb .parquet) or a map (.png .html .pmtiles); repeatable",
      collect,
    )
    .option("--edges", "write the streets, each with the mean of its ends, instead of the nodes")
    .option("--unplaced <file>", "list the rows that could not be placed, as CSV");
}

/** The same for two names of one file, through links or a file system that ignores case. */
async function identity(path: string): Promise<string> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.ino ? `${status.dev}:${status.ino}` : resolve(path);
}

const INPUT_FLAGS = [
  "activity",
  "areas",
  "origins",
  "changes",
  "supplyFile",
  "demandFile",
  "speeds",
  "clip",
  "buildings",
];

/** Refuses outputs that would replace an input or each other. */
export async function checkDistinct(
  outputs: readonly string[],
  source: string,
  flags: object,
): Promise<void> {
  const named = Object.entries(flags).flatMap(([flag, value]) =>
    INPUT_FLAGS.includes(flag) && value ? value : [],
  );
  const tables = ["nodes.csv", "edges.csv", "nodes.csv.gz", "edges.csv.gz"];
  const isFolder = (await stat(source).catch(() => undefined))?.isDirectory();
  const inputs = [
    source,
    ...named,
    ...(isFolder ? tables.map((name) => resolve(source, name)) : []),
  ];
  const read = await Promise.all(inputs.map(identity));
  const written = await Promise.all(outputs.map(identity));
  for (const [index, path] of outputs.entries()) {
    if (read.includes(written[index])) {
      throw new UsageError(
        `${path} is an input of this command and would be replaced; choose another name.`,
      );
    }
    if (written.indexOf(written[index]) < index) {
      throw new UsageError(`${path} is named for two outputs; give each its own name.`);
    }
  }
}

export async function checkUnplacedPath(path: string | undefined): Promise<void> {
  if (path === undefined) return;
  if (!/\.csv$/i.test(path))
    throw new UsageError(`--unplaced writes CSV, so ${path} should end in .csv.`);
  await (await import("@hierx/io")).checkWritable(path);
}

export async function checkModelPath(path: string): Promise<void> {
  if (extname(path).toLowerCase() !== ".hx") {
    throw new UsageError(`A model's name ends in .hx, and ${path} does not; rename it.`);
  }
  await (await import("@hierx/io")).checkWritable(path);
}

export async function checkOutputs(
  source: string,
  flags: OutputFlags & { origins?: string },
): Promise<void> {
  const { checkWritable, resultExtensions } = await import("@hierx/io");
  const endings = [...resultExtensions, ...MAP_ENDINGS];
  if (flags.edges && flags.origins) {
    throw new UsageError("A result is either at --origins or on the --edges; give one of them.");
  }
  for (const path of flags.output) {
    if (!endings.some((ending) => path.toLowerCase().endsWith(ending))) {
      throw new UsageError(
        `${path} has no known ending to tell its format by; use one of ${endings.join(", ")}.`,
      );
    }
    await checkWritable(path);
  }
  await checkUnplacedPath(flags.unplaced);
  await checkDistinct(
    [...flags.output, ...(flags.unplaced ? [flags.unplaced] : [])],
    source,
    flags,
  );
}

/** The check that has to wait for the network, and still comes before the build. */
export function checkDrawable({ network }: Model, paths: readonly string[]): void {
  const drawn = paths.find((path) => !isCsv(path));
  if (network.coordinates || drawn === undefined) return;
  throw new UsageError(
    `${drawn} needs coordinates, and the network has none; write a .csv file, or add lon and lat to its nodes.`,
  );
}

/** Counts the time that files take, and ends a command with what it wrote and its summary. */
export class Writer {
  private readonly paths: string[] = [];
  private seconds = 0;

  constructor(private readonly terminal: Terminal) {}

  async file(path: string, write: () => Promise<void>): Promise<void> {
    const start = performance.now();
    await write();
    this.seconds += (performance.now() - start) / 1000;
    this.paths.push(path);
  }

  async result(
    result: Pick<AccessResult, "write"> & { map(): MapData },
    flags: OutputFlags,
  ): Promise<void> {
    const { run } = this.terminal;
    for (const path of flags.output) {
      await this.file(path, async () => {
        if (!isMap(path))
          return result.write(path, { as: flags.edges ? "edges" : "nodes", ...run });
        const { writeMap } = await import("@hierx/server");
        return writeMap(path, { ...result.map(), ...run });
      });
    }
  }

  async unplaced(
    { unplaced }: Pick<AccessResult, "unplaced">,
    path: string | undefined,
  ): Promise<void> {
    if (path === undefined) return;
    const { writeUnplaced } = await import("@hierx/io");
    await this.file(path, () => writeUnplaced(path, unplaced));
  }

  /** `earlier` is the time of steps that the summary does not cover, such as opening the model. */
  finish<Whole extends Pick<Summary, "seconds" | "warnings">>(
    summary: Whole,
    earlier: Summary["seconds"],
  ): void {
    const seconds = totalSeconds(earlier, summary.seconds, { write: this.seconds });
    this.terminal.warn(summary.warnings);
    this.terminal.say(describeWritten(this.paths, seconds));
    this.terminal.summarize({ ...summary, seconds, outputs: this.paths });
  }
}

/** A warning for maps among the outputs of several fields. */
export function mapWarnings({ fields }: AccessResult, paths: readonly string[]): string[] {
  const maps = paths.filter(isMap);
  if (fields.length < 2 || maps.length === 0) return [];
  return [`A map shows one field, so ${fields[0].name} alone is in ${maps.join(" and ")}.`];
}

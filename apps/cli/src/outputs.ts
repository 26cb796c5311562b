import { extname } from "node:path";
import type { AccessResult, Summary } from "@hierx/model";
import type { Command } from "commander";
import { collect } from "./options/parsers.js";
import { describeWritten, totalSeconds } from "./terminal/report.js";
import type { Terminal } from "./terminal/terminal.js";

export const MAP_ENDINGS = [".png", ".html", ".pmtiles"];
const isMap = (path: string): boolean => MAP_ENDINGS.includes(extname(path).toLowerCase());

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

  async result(result: Pick<AccessResult, "write">, flags: OutputFlags): Promise<void> {
    const options = { as: flags.edges ? "edges" : "nodes", ...this.terminal.run } as const;
    for (const path of flags.output) await this.file(path, () => result.write(path, options));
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

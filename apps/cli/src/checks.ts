// Mistakes that can be told from the command line alone, refused before any long work.
import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { extname, resolve } from "node:path";
import type { Model } from "@hierx/model";
import { MAP_ENDINGS, type OutputFlags } from "./outputs.js";
import { UsageError } from "./terminal/failure.js";

/** The same for two names of one file, through links or a file system that ignores case. */
async function identity(path: string): Promise<string> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.ino ? `${status.dev}:${status.ino}` : resolve(path);
}

const FILE_FLAGS = [
  "activity",
  "areas",
  "origins",
  "changes",
  "supplyFile",
  "demandFile",
  "speeds",
  "buildings",
];

/** The files that these flags name. `file#layer` is a part of `file`. */
function namedFiles(flags: object, names: readonly string[]): string[] {
  return Object.entries(flags)
    .filter(([flag, value]) => names.includes(flag) && typeof value === "string")
    .map(([, path]) => (existsSync(path) ? path : path.replace(/#[^#]*$/, "")));
}

export function checkInputsExist(flags: object): void {
  const missing = namedFiles(flags, FILE_FLAGS).find((path) => !existsSync(path));
  if (missing !== undefined) throw new UsageError(`${missing} does not exist; check the path.`);
}

/** Units and tables wait for the library, which knows the network. */
export async function checkDecays(decays: readonly string[] = []): Promise<void> {
  const { parseDecay } = await import("@hierx/operator");
  for (const text of decays) if (!/^\s*table\s*:/i.test(text)) await parseDecay(text);
}

/** Refuses outputs that would replace an input or each other. */
export async function checkDistinct(
  outputs: readonly string[],
  source: string,
  flags: object,
): Promise<void> {
  const named = namedFiles(flags, [...FILE_FLAGS, "clip"]);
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
        `"${path}" has no known ending to tell its format by; use one of ${endings.join(", ")}.`,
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
  const drawn = paths.find((path) => !/\.csv(\.gz)?$/i.test(path));
  if (network.coordinates || drawn === undefined) return;
  throw new UsageError(
    `${drawn} needs coordinates, and the network has none; write a .csv file, or add lon and lat to its nodes.`,
  );
}

import type { Accuracy, ActivityFile, Direction, Method } from "@hierx/model";
import { type Command, Option } from "commander";
import { UsageError } from "../terminal/failure.js";
import { byteSize, collect, positiveNumber, wholeNumber } from "./parsers.js";

// No option here has a default of commander's: the library holds the defaults, and a saved model
// must be able to tell a setting that was asked for from one that was left alone.

export interface NetworkFlags {
  profile?: "drive" | "walk" | "bike";
  speeds?: string;
  directed?: boolean;
  undirected?: boolean;
  clip?: string;
  networkCrs?: string;
  costUnit?: "seconds";
}

export function addNetworkOptions(command: Command): Command {
  return command
    .optionsGroup("Network:")
    .addOption(
      new Option("--profile <mode>", "how to travel on OSM, in seconds; default drive").choices([
        "drive",
        "walk",
        "bike",
      ]),
    )
    .option("--speeds <file>", "table of km/h by road class, replacing the profile's")
    .addOption(
      new Option("--directed", "each row of an edge table is one-way").conflicts("undirected"),
    )
    .option("--undirected", "drop one-way rules")
    .option("--clip <box|file>", "keep only west,south,east,north or a file's polygons")
    .option("--network-crs <crs>", "coordinate system of a network that states none")
    .addOption(
      new Option(
        "--cost-unit <unit>",
        "what an edge table's costs are, to allow 5min in a decay",
      ).choices(["seconds"]),
    );
}

export interface BuildFlags {
  method?: Method;
  accuracy?: Accuracy;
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
    .option("--max-memory <size>", "refuse a build that needs more, such as 8GB", byteSize);
}

export interface ActivityFlags {
  column?: string[];
  activity?: string;
  areas?: string;
  key?: string;
  crs?: string;
  snap?: "edge" | "node";
  maxSnap?: number;
  buildings?: string | false;
  buildingUse?: ActivityFile["buildingUse"];
  partial?: ActivityFile["partial"];
}

export function addActivityOptions(command: Command): Command {
  return command
    .optionsGroup("Activity:")
    .option("--column <name...>", "from --activity, else from the node table; repeatable")
    .option(
      "--activity <file>",
      "points, polygons, a raster, a census table, or rows with node ids",
    )
    .option("--areas <file>", "polygons for a census table")
    .option("--key <name[=name]>", "the column that joins the table to the areas")
    .option("--crs <crs>", "coordinate system of a table, such as EPSG:27700")
    .option(
      "--buildings <osm>",
      "share areas among this file's buildings; default: an OSM source's",
    )
    .option("--no-buildings", "share areas along their streets")
    .addOption(
      new Option(
        "--building-use <use>",
        "which buildings take a count; default: guessed from its name",
      ).choices(["home", "work", "any"]),
    )
    .addOption(
      new Option(
        "--partial <part>",
        "what to place of an area that reaches beyond the network; default share",
      ).choices(["share", "all"]),
    )
    .addOption(new Option("--snap <to>", "default edge").choices(["edge", "node"]))
    .option(
      "--max-snap <metres>",
      "leave out and report what is further from a road",
      positiveNumber,
    );
}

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

/** The activity file that the flags describe, if any. */
export function activityFile(flags: ActivityFlags): ActivityFile | undefined {
  const { activity: file, areas, key, crs, snap, maxSnap, buildings, buildingUse, partial } = flags;
  if (file !== undefined)
    return { file, areas, key, crs, snap, maxSnap, buildings, buildingUse, partial };
  if (areas !== undefined || key !== undefined) {
    throw new UsageError("--areas and --key describe a table, so name it with --activity.");
  }
  return undefined;
}

import type { ActivityFile } from "@hierx/model";
import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../terminal/failure.js";
import { positiveNumber } from "./parsers.js";

export interface ActivityFlags {
  column?: string[];
  activity?: string;
  areas?: string;
  key?: string;
  crs?: string;
  coordinateColumns?: [string, string];
  snap?: "edge" | "node";
  maxSnap?: number;
  buildings?: string | false;
  buildingUse?: ActivityFile["buildingUse"];
  partial?: ActivityFile["partial"];
}

function columnPair(text: string): [string, string] {
  const names = text.split(",").map((name) => name.trim());
  if (names.length === 2 && !names.includes("")) return [names[0], names[1]];
  throw new InvalidArgumentError("Give two names with a comma between, as in stop_lon,stop_lat.");
}

export function addActivityOptions(command: Command): Command {
  return command
    .optionsGroup("Activity:")
    .option(
      "--column <name...>",
      "from --activity, else from the node table; repeatable; a plain list of places needs none",
    )
    .option(
      "--activity <file>",
      "points, polygons, a raster, a census table, or rows with node ids",
    )
    .option("--areas <file>", "polygons for a census table")
    .option("--key <name[=name]>", "the column that joins the table to the areas")
    .option("--crs <crs>", "coordinate system of a table, such as EPSG:27700")
    .option(
      "--coordinate-columns <x,y>",
      "a table's columns of longitude and latitude, or x and y",
      columnPair,
    )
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

/** A second file is placed as `--activity` is, but is not joined to its areas. */
export function plainFile(file: string, flags: ActivityFlags): ActivityFile {
  const { crs, coordinateColumns, snap, maxSnap, buildings, partial } = flags;
  return { file, crs, coordinateColumns, snap, maxSnap, buildings, partial };
}

/** The activity file that the flags describe, if any. */
export function activityFile(flags: ActivityFlags): ActivityFile | undefined {
  const { activity: file, areas, key, buildingUse } = flags;
  if (file !== undefined) return { ...plainFile(file, flags), areas, key, buildingUse };
  if (areas !== undefined || key !== undefined) {
    throw new UsageError("--areas and --key describe a table, so name it with --activity.");
  }
  return undefined;
}

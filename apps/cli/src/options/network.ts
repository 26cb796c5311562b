import type { ModelOptions } from "@hierx/model";
import { type Command, Option } from "commander";

export interface NetworkFlags {
  profile?: "drive" | "walk" | "bike";
  speeds?: string;
  directed?: boolean;
  undirected?: boolean;
  costColumn?: string;
  directionColumn?: string;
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
      new Option("--directed", "each row is one-way, where no column gives directions").conflicts(
        "undirected",
      ),
    )
    .option("--undirected", "drop one-way rules")
    .option("--cost-column <name>", "the links' costs, times or speeds; a,b for one each way")
    .option("--direction-column <name>", "which way each link may be travelled")
    .option("--clip <box|file>", "keep only west,south,east,north or a file's polygons")
    .option("--network-crs <crs>", "coordinate system of a network that states none")
    .addOption(
      new Option(
        "--cost-unit <unit>",
        "what an edge table's costs are, to allow 5min in a decay",
      ).choices(["seconds"]),
    );
}

/** The options of `openModel` that these flags set. */
export function networkOptions(flags: NetworkFlags): ModelOptions {
  const { profile, speeds, clip, costUnit, costColumn, directionColumn, networkCrs: crs } = flags;
  const directed = flags.undirected ? false : flags.directed;
  return { profile, speeds, clip, costUnit, costColumn, directionColumn, crs, directed };
}

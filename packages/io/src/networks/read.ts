import { basename } from "node:path";
import type { NetworkResult } from "../network/network.js";
import { markScraps, SCRAPS } from "../network/scraps.js";
import { Tally } from "../network/tally.js";
import { clipRegion } from "./clip.js";
import { readDimacs } from "./dimacs.js";
import { readNetworkFolder } from "./folder.js";
import { networkFormat } from "./format.js";
import { readGmns } from "./gmns.js";
import { readGraphml } from "./graphml.js";
import { readLines } from "./lines.js";
import { readOsmNetwork } from "./osm.js";
import type { NetworkOptions } from "./reader.js";
import { clipNetwork, dropOneWayRules } from "./reshape.js";
import { chosenProfile } from "./speeds.js";

const TABLE_READERS = { folder: readNetworkFolder, gmns: readGmns, dimacs: readDimacs };
const LINK_READERS = { graphml: readGraphml, lines: readLines };

async function reshape(
  path: string,
  { network, warnings }: NetworkResult,
  { directed, clip, crs, signal }: NetworkOptions,
): Promise<NetworkResult> {
  const whole = directed === false ? dropOneWayRules(network) : network;
  if (clip === undefined) return { network: whole, warnings };
  const plane = whole.coordinates?.kind !== "lonlat";
  const kept = clipNetwork(whole, await clipRegion(clip, { crs, plane, signal }), path);
  const tally = new Tally();
  tally.add("nodes", whole.nodeCount - kept.nodeCount);
  tally.add("edges", whole.edges.from.length - kept.edges.from.length);
  return { network: kept, warnings: [...warnings, ...tally.summary("Left out by the clip")] };
}

/** Reads OSM PBF or XML, a network folder or edge table, GMNS, GraphML, DIMACS or a layer of lines. */
export async function readNetwork(
  path: string,
  options: NetworkOptions = {},
): Promise<NetworkResult> {
  const { reader } = options;
  if (reader) return reshape(path, await reader.read(path, options), options);
  const format = await networkFormat(path);
  if (format === "osm") return readOsmNetwork(path, options);
  const profile = await chosenProfile(options);
  if (format !== "graphml" && format !== "lines") {
    const result = await TABLE_READERS[format](path, options);
    if (format !== "gmns" && (options.profile ?? options.speeds) !== undefined) {
      result.warnings.push(`${path} has its own costs, so the profile and speeds were not used.`);
    }
    return reshape(path, result, options);
  }
  const tally = new Tally();
  // A file's own times are taken to be for driving.
  const insist = (options.profile ?? "drive") !== "drive" || options.speeds !== undefined;
  const read = await LINK_READERS[format](path, options, { profile, insist, tally });
  const reshaped = await reshape(path, read, options);
  const { network, scrapEdges } = markScraps(reshaped.network);
  tally.add(SCRAPS, scrapEdges);
  return { network, warnings: [...reshaped.warnings, ...tally.summary(basename(path))] };
}

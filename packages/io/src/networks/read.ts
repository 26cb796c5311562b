import { basename } from "node:path";
import { InputError } from "@hierx/graph";
import type { NetworkResult } from "../network/network.js";
import { markScraps, SCRAPS } from "../network/scraps.js";
import { Tally } from "../network/tally.js";
import { clipRegion } from "./clip.js";
import { networkFormat } from "./format.js";
import { readOsmNetwork } from "./osm.js";
import type { NetworkOptions } from "./reader.js";
import { clipNetwork, dropOneWayRules } from "./reshape.js";
import { chosenProfile } from "./speeds.js";

// Each is loaded when its format is met, which keeps the start quick.
const LINK_READERS = {
  folder: async () => (await import("./folder.js")).readNetworkFolder,
  gmns: async () => (await import("./gmns.js")).readGmns,
  graphml: async () => (await import("./graphml.js")).readGraphml,
  lines: async () => (await import("./lines.js")).readLines,
};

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
  if (format === "osm" || format === "dimacs") {
    const named = (["costColumn", "directionColumn"] as const).find(
      (name) => options[name] !== undefined,
    );
    if (named)
      throw new InputError(`${path} has no columns, so \`${named}\` does not apply; leave it out.`);
  }
  if (format === "osm") return readOsmNetwork(path, options);
  const profile = await chosenProfile(options);
  if (format === "dimacs") {
    const { readDimacs } = await import("./dimacs.js");
    const result = await readDimacs(path, options);
    if ((options.profile ?? options.speeds) !== undefined) {
      result.warnings.push(`${path} has its own costs, so the profile and speeds were not used.`);
    }
    return reshape(path, result, options);
  }
  const tally = new Tally();
  // A file's own times are taken to be for driving.
  const insist = (options.profile ?? "drive") !== "drive" || options.speeds !== undefined;
  const readLinks = await LINK_READERS[format]();
  const read = await readLinks(path, { ...options, profile, insist, tally });
  const reshaped = await reshape(path, read, options);
  // A folder and GMNS are networks that were made for routing, and are taken as they are.
  const isRaw = format === "graphml" || format === "lines";
  const { network, scrapEdges } = isRaw
    ? markScraps(reshaped.network)
    : { ...reshaped, scrapEdges: 0 };
  tally.add(SCRAPS, scrapEdges);
  return { network, warnings: [...reshaped.warnings, ...tally.summary(basename(path))] };
}

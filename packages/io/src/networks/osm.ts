import type { NetworkResult } from "../network/network.js";
import { readRoads } from "../osm/roads.js";
import { clipRegion } from "./clip.js";
import type { NetworkOptions } from "./reader.js";
import { chosenProfile } from "./speeds.js";

/** As `readNetwork`, for OSM PBF or XML alone. It loads no reader of any other format. */
export async function readOsmNetwork(
  path: string,
  options: Omit<NetworkOptions, "reader"> = {},
): Promise<NetworkResult> {
  const { clip, crs, signal } = options;
  const profile = await chosenProfile(options);
  const region = clip === undefined ? undefined : await clipRegion(clip, { crs, signal });
  return readRoads(path, { ...options, profile, region });
}

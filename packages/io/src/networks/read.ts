import { travelProfile } from "../osm/profiles/built-in.js";
import { readRoads } from "../osm/roads.js";
import type { NetworkOptions, NetworkResult } from "./reader.js";

export async function readNetwork(
  path: string,
  options: NetworkOptions = {},
): Promise<NetworkResult> {
  if (options.reader) return options.reader.read(path, options);
  const { profile = "drive" } = options;
  const rules = typeof profile === "string" ? travelProfile(profile) : profile;
  return readRoads(path, { ...options, profile: rules });
}

export { networkGraph } from "./network/graph.js";
export type { Network, NetworkResult } from "./network/network.js";
export { readOsmNetwork } from "./networks/osm.js";
export type { Tags } from "./osm/objects.js";
export { type ProfileName, travelProfile } from "./osm/profiles/built-in.js";
export type { ProfileOptions, TravelProfile, WayRule } from "./osm/profiles/profile.js";
export { isOsmFile } from "./osm/source.js";

export type { Coordinates, Ids, Network, NetworkEdges } from "./network.js";
export { networkGraph } from "./networks/graph.js";
export { readNetwork } from "./networks/read.js";
export type { NetworkOptions, NetworkReader, NetworkResult } from "./networks/reader.js";
export type { Clip } from "./networks/region.js";
export { type Buildings, readBuildings } from "./osm/buildings.js";
export type { Tags } from "./osm/objects.js";
export { type ProfileName, travelProfile } from "./osm/profiles/built-in.js";
export type { ProfileOptions, TravelProfile, WayRule } from "./osm/profiles/profile.js";

export type { Coordinates, Ids, Network, NetworkEdges } from "./network.js";

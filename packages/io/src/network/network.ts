import type { Coordinates, Ids } from "@hierx/geodata";

export interface NetworkEdges {
  from: Uint32Array;
  to: Uint32Array;
  /** From `from` to `to`; `Infinity` where the edge cannot be travelled that way. */
  cost: Float64Array;
  /** On a directed network, from `to` back to `from`. Absent: no edge has a way back. */
  reverseCost?: Float64Array;
  /** The points between an edge's ends: those of edge `e` are `first[e]` up to `first[e + 1]`. */
  geometry?: { first: Uint32Array; x: Float64Array; y: Float64Array };
  /** The OSM way that each edge is part of. */
  wayIds?: Float64Array;
  /** 1 where no point may snap to the edge: motorways, tunnels, ferries. */
  noSnap?: Uint8Array;
}

/** A routable network with what a user knows it by. Plain data, never mutated. */
export interface Network {
  nodeCount: number;
  directed: boolean;
  /** `seconds` when the reader knows that costs are travel times. */
  costUnit: "seconds" | "unknown";
  ids: Ids;
  /** The reader numbered the nodes itself, so no outside table can know these ids. */
  inventedIds?: boolean;
  coordinates?: Coordinates;
  /** Number columns of the node table, in the file's order. */
  columns: { name: string; values: Float64Array }[];
  edges: NetworkEdges;
  /** Credit that the data's licence asks for under any picture. */
  attribution?: string;
  /** For a file of columns: which of them gave what, and in which units, in words. */
  reading?: { costs: string; directions: string; nodes: string };
}

export interface NetworkResult {
  network: Network;
  /** Summaries, with counts, of what was skipped or guessed. */
  warnings: string[];
}

import type { Graph } from "@hierx/graph";
import type { Contraction, Top } from "@hierx/sweep/internal";
import type { Chunk, Forest, StoredCosts } from "./store/costs.js";

/** Where exact costs come from: all that `@hierx/sweep` needs. It knows nothing of groups. */
export interface CostSource {
  readonly graph: Graph;
  /** Of `graph`, or if there is a `top`, of the graph before its last change. */
  readonly contraction: Contraction;
  /** What the last change put in place of the contraction's top, kept apart to save a copy. */
  readonly top?: Top;
}

/** Exact costs between one node and all that it reaches. */
export interface CostList {
  /** Absent when `costs` has one value per node of the graph. */
  readonly nodes?: Uint32Array;
  readonly costs: Float32Array;
}

/** A zone that is left out of the groups and interacts exactly. */
export interface Pin {
  readonly node: number;
  readonly from: CostList;
  /** `from` itself when undirected. */
  readonly to: CostList;
}

/** The nodes that take part. */
export interface Zones {
  readonly isOrigin: Uint8Array;
  readonly isDestination: Uint8Array;
  /** Those that the caller asked to pin. */
  readonly pinnedNodes: Uint32Array;
  /** For `pinnedNodes`, and for the zones among the history's `ungrouped` and `cutOff`. */
  readonly pins: readonly Pin[];
}

/** Adaptive's costs before an update split some, so that a later update can undo the splits. */
export interface Unsplit {
  readonly chunks: readonly Chunk[];
  /** The groups with the torn ones still under their parents. */
  readonly rows: Forest;
  readonly cells: Forest;
  /** The blocks that hold entries which are too close. */
  readonly crowdedBlocks: Uint32Array;
  /** The groups that are torn from their parents. */
  readonly tears: { readonly rows: Uint32Array; readonly cells: Uint32Array };
  /** How many entries the splits add. */
  readonly addedEntries: number;
}

/** How the graph has moved from the one that was grouped. Only the next update reads it. */
export interface History {
  /** Each node's strong component when the groups were formed. Later nodes are not listed. */
  readonly component: Int32Array;
  /** The representatives as first chosen. They differ where a change has cut one off. */
  readonly chosen: { readonly rows: Int32Array; readonly cells: Int32Array };
  /** Zones that changes have added, or brought within reach, and that no stored entry covers. */
  readonly ungrouped: Uint32Array;
  /** Nodes that changes have parted from the bulk of their component. */
  readonly cutOff: Uint32Array;
  readonly unsplit?: Unsplit;
}

/** The storage of a hierarchy, which may change between releases. */
export interface HierarchyParts {
  readonly stored: StoredCosts;
  readonly zones: Zones;
  readonly source: CostSource;
  readonly history: History;
}

/**
 * Groups of nodes and the costs between them, which serve any decay and any activity. Plain data,
 * never mutated. The fields listed here are public; its parts are not.
 */
export interface Hierarchy extends HierarchyParts {
  readonly method: "adaptive" | "layered";
  readonly nodeCount: number;
  readonly directed: boolean;
  readonly graph: Graph;
  readonly isOrigin: Uint8Array;
  readonly isDestination: Uint8Array;
  /** Stored costs, padding not counted. */
  readonly entries: number;
  /** Costs found by all searches of the build. */
  readonly nodesExplored: number;
}

/** The one place where a hierarchy is put together: by a build, an update, or from a file. */
export function assembleHierarchy(parts: HierarchyParts, nodesExplored: number): Hierarchy {
  const { stored, zones, source, history } = parts;
  return {
    method: stored.method,
    nodeCount: source.graph.nodeCount,
    directed: source.graph.directed,
    graph: source.graph,
    isOrigin: zones.isOrigin,
    isDestination: zones.isDestination,
    entries: stored.entries,
    nodesExplored,
    stored,
    zones,
    source,
    history,
  };
}

import { type Graph, sharedArray } from "@hierx/graph";
import { buildAdaptive } from "./adaptive/build.js";
import type { Hierarchy } from "./hierarchy.js";
import { buildLayered } from "./layered/build.js";
import { checkMemory } from "./memory.js";
import { searchPins } from "./pins.js";
import { checkSettings, type HierarchyOptions } from "./settings.js";

/** Groups the nodes and stores the costs between groups. Needs no decay and no activity. */
export async function buildHierarchy(
  graph: Graph,
  options: HierarchyOptions = {},
): Promise<Hierarchy> {
  const settings = checkSettings(graph, options);
  await checkMemory(graph, settings, { storedBytes: 0 });
  const built = await (options.method === "layered" ? buildLayered : buildAdaptive)(
    graph,
    settings,
  );
  const { isOrigin, isDestination, pinnedNodes } = settings;
  const { pins, nodesExplored } = await searchPins(graph, pinnedNodes, settings);
  return {
    ...built,
    ...{ nodeCount: graph.nodeCount, directed: graph.directed, graph },
    ...{ isOrigin, isDestination, pinnedNodes, pins },
    ungrouped: sharedArray(Uint32Array, 0),
    cutOff: sharedArray(Uint32Array, 0),
    chosen: { rows: built.rows.node, cells: built.cells.node },
    nodesExplored: built.nodesExplored + nodesExplored,
  };
}

/** What a method makes; the rest is the same for both. */
export type Built<H extends Hierarchy> = Omit<
  H,
  | "nodeCount"
  | "directed"
  | "graph"
  | "isOrigin"
  | "isDestination"
  | "pinnedNodes"
  | "pins"
  | "ungrouped"
  | "cutOff"
  | "chosen"
>;

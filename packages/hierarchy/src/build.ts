import { type Graph, sharedArray } from "@hierx/graph";
import { buildAdaptive } from "./adaptive/build.js";
import { assembleHierarchy, type Hierarchy, type History } from "./hierarchy.js";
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
  const build = options.method === "layered" ? buildLayered : buildAdaptive;
  const { stored, contraction, component, nodesExplored } = await build(graph, settings);
  const { isOrigin, isDestination, pinnedNodes } = settings;
  const pinned = await searchPins(graph, pinnedNodes, settings);
  const zones = { isOrigin, isDestination, pinnedNodes, pins: pinned.pins };
  const history: History = {
    component,
    chosen: { rows: stored.rows.node, cells: stored.cells.node },
    ungrouped: sharedArray(Uint32Array, 0),
    cutOff: sharedArray(Uint32Array, 0),
  };
  return assembleHierarchy(
    { stored, zones, source: { graph, contraction }, history },
    nodesExplored + pinned.nodesExplored,
  );
}

// Step 2 of an update. A zone is *loose* when no stored cost can stand for it: it is new, a link has
// joined its island to a larger one, or a closure has cut it off. Loose zones interact exactly.
import { type Graph, sharedArray, weakComponents } from "@hierx/graph";
import type { ArcChange } from "@hierx/graph/internal";
import type { Hierarchy } from "../hierarchy.js";
import { checkNode } from "../settings.js";
import { cutOffNodes, joinedComponents, smallerSides } from "./components.js";

/** Costs that an update may add, before a rebuild is the better deal. */
export const mostAddedCosts = (nodeCount: number): number => Math.max(3e7, 24 * nodeCount);

/** The origins and destinations after a change. */
export interface Roles {
  isOrigin: Uint8Array;
  isDestination: Uint8Array;
  /** The nodes that have gained a role, and so have no group for it. */
  gained: number[];
}

function extendMask(old: Uint8Array, nodeCount: number, added: ArrayLike<number> = []) {
  const gained: number[] = [];
  if (nodeCount === old.length && added.length === 0) return { mask: old, gained };
  const mask = sharedArray(Uint8Array, nodeCount);
  mask.set(old);
  const newNodes = Array.from({ length: nodeCount - old.length }, (_, i) => old.length + i);
  const wasEveryNode = !old.includes(0);
  for (const node of [...(wasEveryNode ? newNodes : []), ...Array.from(added)]) {
    checkNode(node, nodeCount, "zone");
    if (!mask[node]) gained.push(node);
    mask[node] = 1;
  }
  return { mask, gained };
}

export function extendRoles(
  old: Hierarchy,
  nodeCount: number,
  added: { addOrigins?: ArrayLike<number>; addDestinations?: ArrayLike<number> },
): Roles {
  const origins = extendMask(old.isOrigin, nodeCount, added.addOrigins);
  const destinations = extendMask(old.isDestination, nodeCount, added.addDestinations);
  return {
    isOrigin: origins.mask,
    isDestination: destinations.mask,
    gained: [...origins.gained, ...destinations.gained],
  };
}

export interface Loose {
  /** As in `History`. */
  ungrouped: number[];
  cutOff: Uint32Array;
  /** The ungrouped zones, and those among the nodes that are cut off. */
  zones: number[];
}

/** Whether pins at these nodes would hold too many costs. Each reaches its own island at most. */
function areTooMany(nodes: number[], graph: Graph): boolean {
  const limit = mostAddedCosts(graph.nodeCount);
  if (nodes.length * graph.nodeCount * (graph.directed ? 2 : 1) <= limit) return false;
  if (graph.directed) return true;
  const { labels, sizes } = weakComponents(graph);
  return nodes.reduce((sum, node) => sum + sizes[labels[node]], 0) > limit;
}

/** The loose zones of this change and all earlier ones, or why pins cannot serve. */
export function findLoose(
  { history }: Hierarchy,
  roles: Roles,
  graph: Graph,
  changes: ArcChange[],
): Loose | { rebuildSince: string } {
  const joined = joinedComponents(history.component, graph, changes);
  // On one-way streets, whatever leads to or from either side may gain pairs too.
  if (joined.length > 0 && graph.directed) {
    return { rebuildSince: "a new link joins places that could not all reach each other" };
  }
  const isZone = (node: number): boolean => roles.isOrigin[node] + roles.isDestination[node] > 0;
  const islanders = smallerSides(history.component, joined).filter(isZone);
  const ungrouped = [...new Set([...history.ungrouped, ...roles.gained, ...islanders])];
  const cutOff = cutOffNodes(history, graph, changes);
  const zones = [...new Set([...ungrouped, ...cutOff.filter(isZone)])];
  if (!areTooMany(zones, graph)) return { ungrouped, cutOff, zones };
  const what = joined.length > 0 ? "joins islands of" : "adds or cuts off";
  return { rebuildSince: `the change ${what} ${zones.length} zones, too many to treat one by one` };
}

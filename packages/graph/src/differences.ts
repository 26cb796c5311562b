import type { Graph } from "./graph.js";

/** Nodes compared at a time. */
const RUN = 256;

/** The cheapest arc between two nodes, in two graphs. `Infinity` where there is none. */
export interface ArcChange {
  from: number;
  to: number;
  was: number;
  is: number;
}

function cheapestArcs(graph: Graph, node: number): Map<number, number> {
  const costs = new Map<number, number>();
  if (node >= graph.nodeCount) return costs;
  for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
    costs.set(graph.head[arc], Math.min(graph.cost[arc], costs.get(graph.head[arc]) ?? Infinity));
  }
  return costs;
}

/** The first node from `start` on whose arcs differ, or that is new. */
function nextDifferent(before: Graph, after: Graph, start: number): number {
  if (start >= before.nodeCount) return start;
  const { firstArc, head, cost, nodeCount } = before;
  const { firstArc: newFirst, head: newHead, cost: newCost } = after;
  // Flat loops over runs of nodes, since a loop per node mispredicts its end each time.
  const shift = newFirst[start] - firstArc[start];
  for (let node = start; node < nodeCount; ) {
    const limit = Math.min(nodeCount, node + RUN);
    let end = node;
    while (end < limit && newFirst[end + 1] - firstArc[end + 1] === shift) end++;
    const endArc = firstArc[end];
    let arc = firstArc[node];
    while (arc < endArc && head[arc] === newHead[arc + shift] && cost[arc] === newCost[arc + shift])
      arc++;
    while (node < end && firstArc[node + 1] <= arc) node++;
    if (node < limit) return node;
  }
  return nodeCount;
}

/** `after` may have further nodes at the end. */
export function differences(before: Graph, after: Graph): ArcChange[] {
  const changes: ArcChange[] = [];
  const next = (start: number): number => nextDifferent(before, after, start);
  for (let node = next(0); node < after.nodeCount; node = next(node + 1)) {
    const [was, is] = [cheapestArcs(before, node), cheapestArcs(after, node)];
    for (const head of new Set([...was.keys(), ...is.keys()])) {
      const [old, current] = [was.get(head) ?? Infinity, is.get(head) ?? Infinity];
      if (old !== current) changes.push({ from: node, to: head, was: old, is: current });
    }
  }
  return changes;
}

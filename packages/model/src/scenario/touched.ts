import type { Network } from "@hierx/io";
import { sortedNodes } from "../nodes.js";

interface State {
  network: Network;
  activity: Float64Array;
}

/** The ends of the edges that were changed or added, and the nodes whose activity differs. */
export function touchedNodes(before: State, after: State): Uint32Array {
  const [old, edges] = [before.network.edges, after.network.edges];
  const nodes = new Set<number>();
  for (let edge = 0; edge < edges.from.length; edge++) {
    const isSame =
      edges.cost[edge] === old.cost[edge] &&
      (edges.reverseCost?.[edge] ?? Infinity) === (old.reverseCost?.[edge] ?? Infinity);
    if (!isSame) nodes.add(edges.from[edge]).add(edges.to[edge]);
  }
  for (let node = 0; node < before.activity.length; node++) {
    if (after.activity[node] !== before.activity[node]) nodes.add(node);
  }
  return sortedNodes(nodes);
}

import { freshIds, NewEdges, withNodes } from "../changes/extend.js";
import { splitEdges } from "../changes/split.js";
import { gathered, type Snapped } from "../snap/snapper.js";
import type { LocatedNetwork } from "../snap/surface.js";
import { barredEdges, numbersWhere } from "../snap/targets.js";

/**
 * Makes each snapped point a node, joined by a two-way walk to its foot on the street. The walk is
 * then part of every shortest path to or from the point, so it is exact under any decay, and as a
 * dead end it shortens no other path. Returns each point's node, or -1.
 */
export function connectPoints(
  base: LocatedNetwork,
  points: { x: Float64Array; y: Float64Array; snapped: Snapped },
  walkCost: number,
): { network: LocatedNetwork; nodes: Int32Array } {
  const { distance } = points.snapped;
  const marked = { ...base, edges: { ...base.edges, noSnap: barredEdges(base) } };
  const { network, nodes } = splitEdges(marked, points.snapped);
  const apart = numbersWhere(nodes.length, (point) => nodes[point] >= 0 && distance[point] > 0);
  const walks = new NewEdges();
  apart.forEach((point, i) => {
    const cost = distance[point] * walkCost;
    walks.addEdge({
      from: network.nodeCount + i,
      to: nodes[point],
      forward: cost,
      backward: cost,
      noSnap: true,
    });
    nodes[point] = network.nodeCount + i;
  });
  const [x, y] = [points.x, points.y].map((all) => gathered(all, apart));
  const ids = freshIds(network.ids, apart.length);
  return { network: walks.appendTo(withNodes(network, { ids, x, y })), nodes };
}

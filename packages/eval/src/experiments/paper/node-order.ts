// Layered promotes the earliest nodes, so their order decides whether representatives lie on main
// roads or at dead ends. Another order shows how much of the bias comes from that.
import { Dijkstra, type Graph, seededRandom } from "@hierx/graph";
import type { RepresentativeSelector } from "@hierx/hierarchy";
import { nodeList, uniformSample } from "../../sampled/sample.js";

const TREES = 16;

/** How many shortest paths from a few random sources pass through each node. */
function traffic(graph: Graph, seed: number): Float64Array {
  const { nodeCount, firstArc, head, cost } = graph;
  const search = new Dijkstra(graph);
  const through = new Float64Array(nodeCount);
  const settled = new Uint32Array(nodeCount);
  for (const source of uniformSample(nodeList(nodeCount), TREES, seededRandom(seed)).nodes) {
    let count = 0;
    search.start(source);
    for (let node = search.next(); node >= 0; node = search.next()) settled[count++] = node;
    // Furthest first. A node hands its subtree to the first predecessor that asks for it.
    const subtree = new Float64Array(nodeCount);
    for (const node of settled.subarray(0, count).reverse()) {
      let size = 1;
      for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
        if (search.costs[node] + cost[arc] !== search.costs[head[arc]]) continue;
        size += subtree[head[arc]];
        subtree[head[arc]] = 0;
      }
      subtree[node] = size;
      through[node] += size;
    }
  }
  return through;
}

export const mainRoadsFirst = (seed: number): RepresentativeSelector => ({
  priorities: (graph) => traffic(graph, seed),
});

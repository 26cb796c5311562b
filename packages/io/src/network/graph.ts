import { createGraph, type EdgeList, type Graph } from "@hierx/graph";
import { editGraph } from "@hierx/graph/internal";
import type { Network } from "./network.js";

function edgeListOf({ nodeCount, directed, edges }: Network): EdgeList {
  const { from, to, cost, reverseCost } = edges;
  return { nodeCount, directed, from, to, cost, reverseCost };
}

/**
 * The graph to route on. Its node numbers are the network's. For a changed network, `base` is the
 * one before and its graph: the result is the same, and comes sooner.
 */
export function networkGraph(network: Network, base?: { network: Network; graph: Graph }): Graph {
  const edges = edgeListOf(network);
  return base ? editGraph(base.graph, edgeListOf(base.network), edges) : createGraph(edges);
}

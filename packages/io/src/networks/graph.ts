import { createGraph, type Graph } from "@hierx/graph";
import type { Network } from "../network.js";

/** The graph to route on. Its node numbers are the network's. */
export function networkGraph({ nodeCount, directed, edges }: Network): Graph {
  const { from, to, cost, reverseCost } = edges;
  return createGraph({ nodeCount, directed, from, to, cost, reverseCost });
}

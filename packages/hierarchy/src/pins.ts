import {
  Dijkstra,
  type Graph,
  type RunOptions,
  reverseGraph,
  sharedArray,
  sharedCopy,
} from "@hierx/graph";
import { defineJob, runJob, type Scheduler } from "@hierx/parallel";
import type { CostList, Pin } from "./hierarchy.js";
import { taskOptions } from "./settings.js";

function costsFrom(search: Dijkstra, source: number, reached: Uint32Array): CostList {
  let count = 0;
  search.start(source);
  for (let node = search.next(); node >= 0; node = search.next()) reached[count++] = node;
  if (count > reached.length / 2) return { costs: sharedCopy(Float32Array, search.costs) };
  const nodes = sharedCopy(Uint32Array, reached.subarray(0, count));
  const costs = sharedArray(Float32Array, count);
  for (let i = 0; i < count; i++) costs[i] = search.costs[nodes[i]];
  return { nodes, costs };
}

const pinJob = defineJob<{ graph: Graph; reversed: Graph }, number, Pin>({
  name: "hierx.pins",
  module: import.meta.url,
  start({ graph, reversed }) {
    const outward = new Dijkstra(graph);
    const inward = graph.directed ? new Dijkstra(reversed) : undefined;
    const reached = new Uint32Array(graph.nodeCount);
    return (node) => {
      const from = costsFrom(outward, node, reached);
      return { node, from, to: inward ? costsFrom(inward, node, reached) : from };
    };
  },
});

export async function searchPins(
  graph: Graph,
  nodes: ArrayLike<number>,
  options: RunOptions & { scheduler: Scheduler },
): Promise<{ pins: Pin[]; nodesExplored: number }> {
  if (nodes.length === 0) return { pins: [], nodesExplored: 0 };
  const pins = await runJob(options.scheduler, pinJob, {
    shared: { graph, reversed: reverseGraph(graph) },
    tasks: Array.from(nodes),
    ...taskOptions(options, "Searching from pinned nodes"),
  });
  const lists = pins.flatMap(({ from, to }) => (graph.directed ? [from, to] : [from]));
  return { pins, nodesExplored: lists.reduce((sum, { costs }) => sum + costs.length, 0) };
}

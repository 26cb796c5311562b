import { type Graph, reverseGraph, shortestCosts, strongComponents } from "@hierx/graph";

const SWEEPS = 4;

/**
 * The largest cost within the largest strong component, by hopping to the furthest node a few
 * times. It is a lower bound: exact on grids and trees, and near it on roads.
 */
export function estimateDiameter(graph: Graph): number {
  const { labels, sizes } = strongComponents(graph);
  const mainland = sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)));
  const directions = [graph, reverseGraph(graph)];
  let [furthest, diameter] = [labels.indexOf(mainland), 0];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const costs = shortestCosts(directions[sweep % 2], furthest);
    for (let node = 0; node < costs.length; node++) {
      if (labels[node] === mainland && costs[node] > costs[furthest]) furthest = node;
    }
    diameter = Math.max(diameter, costs[furthest]);
  }
  return diameter;
}

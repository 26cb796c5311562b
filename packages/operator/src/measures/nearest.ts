import { type Graph, InputError, reverseGraph, shortestCosts } from "@hierx/graph";
import type { MeasureResult } from "./measure.js";
import { checkedAmounts, inWords } from "./vectors.js";

export interface NearestOptions {
  /** Per node. A node with any is a destination. */
  supply: ArrayLike<number>;
  /** The nodes that the warning counts. Default: all. */
  origins?: ArrayLike<number>;
}

/** The exact cost from each node to its nearest destination; `Infinity` where it reaches none. */
export function nearestCost(graph: Graph, options: NearestOptions): MeasureResult {
  const supply = checkedAmounts("supply", options.supply, graph.nodeCount);
  const destinations = Uint32Array.from(supply.keys()).filter((node) => supply[node] > 0);
  if (destinations.length === 0) {
    throw new InputError("The supply is 0 at every node, so there is no nearest destination.");
  }
  const values = shortestCosts(reverseGraph(graph), destinations);
  const counted = options.origins ? Float64Array.from(options.origins, (at) => values[at]) : values;
  const stranded = counted.filter((cost) => cost === Infinity).length;
  const warning =
    `No destination can be reached from ${inWords(stranded)} of ${inWords(counted.length)} ` +
    "nodes, so they have no cost.";
  const formula = "the least cost to a node with S > 0";
  return { values, formula, extras: [], warnings: stranded > 0 ? [warning] : [] };
}

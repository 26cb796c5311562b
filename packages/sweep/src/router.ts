import { type Graph, InputError, type RunOptions } from "@hierx/graph";
import type { Scheduler } from "@hierx/parallel";
import { contractOn } from "./contraction/contract.js";
import { type Contraction, reverseContraction } from "./contraction/contraction.js";
import { clusterLayout, type Layout } from "./layout/cluster.js";

export interface RouterOptions extends RunOptions {
  /** Default: the calling thread. No result depends on it. */
  scheduler?: Scheduler;
}

/** A graph made ready for sweeps. Plain data, never mutated. Only `graph` is public. */
export interface Router {
  readonly graph: Graph;
  /** @internal */
  readonly contraction: Contraction;
  /** @internal */
  readonly layout: Layout;
  /** @internal The nodes that contracting it explored. */
  readonly nodesExplored: number;
}

/** Contracts the graph, which takes about as long as ten of Dijkstra's searches. */
export async function createRouter(graph: Graph, options: RouterOptions = {}): Promise<Router> {
  if (!(graph?.firstArc instanceof Uint32Array)) {
    throw new InputError("A router needs a graph, as createGraph of @hierx/graph makes.");
  }
  const layout = clusterLayout(graph);
  return { graph, layout, ...(await contractOn(graph, layout, options)) };
}

/** A router from a contraction that the graph already has. */
export function routerOf(graph: Graph, contraction: Contraction, nodesExplored = 0): Router {
  return { graph, contraction, layout: clusterLayout(graph), nodesExplored };
}

/** For sweeps against the direction of travel. They read `graph` only for which nodes are joined. */
export function backwards(router: Router): Router {
  return { ...router, contraction: reverseContraction(router.contraction) };
}

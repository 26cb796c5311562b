import { type Graph, InputError } from "@hierx/graph";

/** Decides which nodes get the first chance to represent their surroundings. */
export interface RepresentativeSelector {
  /** One number per node. Higher goes first, and ties keep the method's own order. */
  priorities(graph: Graph): ArrayLike<number>;
}

export function checkedPriorities(selector: RepresentativeSelector, graph: Graph): Float64Array {
  const priorities = Float64Array.from(selector.priorities(graph));
  if (priorities.length !== graph.nodeCount || priorities.some(Number.isNaN)) {
    throw new InputError(
      `A representative selector must give one number for each of the ${graph.nodeCount} nodes.`,
    );
  }
  return priorities;
}

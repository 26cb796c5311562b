import { Dijkstra, type Graph, InputError } from "@hierx/graph";
import type { Contraction } from "@hierx/sweep/internal";

const SAMPLED_PAIRS = 32;
/** A pair's destination is this many nodes out from its origin. */
const NODES_OUT = 64;

/** Whether the contraction gives the graph's own cost for a few near pairs. */
function agrees({ nodeToPlace, up, down }: Contraction, graph: Graph): boolean {
  const [plain, forward, backward] = [graph, up, down].map((each) => new Dijkstra(each));
  const step = Math.ceil(graph.nodeCount / SAMPLED_PAIRS);
  for (let from = 0; from < graph.nodeCount; from += step) {
    plain.start(from);
    let to = from;
    for (let count = 0; count < NODES_OUT; count++) {
      const node = plain.next();
      if (node >= 0) to = node;
    }
    const [low, high] = [1 - 1e-9, 1 + 1e-9].map((rounding) => plain.costs[to] * rounding);
    forward.start(nodeToPlace[from]);
    while (forward.next(high) >= 0);
    backward.start(nodeToPlace[to]);
    let cost = Infinity;
    for (let place = backward.next(high); place >= 0; place = backward.next(high)) {
      cost = Math.min(cost, forward.costs[place] + backward.costs[place]);
    }
    if (cost < low || cost > high) return false;
  }
  return true;
}

/** Catches the contraction of another graph, direction or mode; not one of a slightly changed graph. */
export function checkContraction(contraction: Contraction, graph: Graph): void {
  if (contraction?.nodeToPlace?.length === graph.nodeCount && agrees(contraction, graph)) return;
  throw new InputError(
    "The `contraction` is not that of this graph; leave it out to have one made.",
  );
}

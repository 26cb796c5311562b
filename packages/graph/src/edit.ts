import { checkEdges, createGraph, type EdgeList, type Graph } from "./graph.js";
import { spliceArcs } from "./splice.js";

/** Past this share of changed edges, starting afresh is quicker. */
const MOST_CHANGED = 0.01;

const backwardCosts = ({ directed, cost, reverseCost }: EdgeList): ArrayLike<number> | undefined =>
  directed ? reverseCost : cost;

/** The edges of `after` that `before` lacks or has otherwise; none if the lists are of different kinds. */
function changedEdges(before: EdgeList, after: EdgeList): Set<number> | undefined {
  const isAlike =
    !before.directed === !after.directed &&
    !backwardCosts(before) === !backwardCosts(after) &&
    after.nodeCount >= before.nodeCount &&
    after.from.length >= before.from.length;
  if (!isAlike) return undefined;
  const most = 16 + MOST_CHANGED * after.from.length;
  const changed = new Set<number>();
  for (const key of ["from", "to", "cost", "reverseCost"] as const) {
    const [was, is] = [before[key], after[key]];
    if (!was || !is || was === is) continue;
    for (let edge = 0; edge < is.length; edge++) {
      if (edge < was.length && was[edge] === is[edge]) continue;
      if (changed.add(edge).size > most) return undefined;
    }
  }
  return changed;
}

/** The same graph as `createGraph(after)`, made from the `graph` of `before`: quicker when little differs. */
export function editGraph(graph: Graph, before: EdgeList, after: EdgeList): Graph {
  const changed = changedEdges(before, after);
  if (!changed) return createGraph(after);
  checkEdges(after, changed);
  const { nodeCount, from, to, cost } = after;
  const arcs = new Map<number, [head: number, cost: number][]>();
  for (let node = before.nodeCount; node < nodeCount; node++) arcs.set(node, []);
  for (const edge of changed) {
    const ends = [from[edge], to[edge], before.from[edge], before.to[edge]];
    for (const node of ends) if (node !== undefined) arcs.set(node, []);
  }
  const nodes = Uint32Array.from(arcs.keys()).sort();
  const isTouched = new Uint8Array(nodeCount);
  for (const node of nodes) isTouched[node] = 1;

  const backward = backwardCosts(after);
  for (let edge = 0; edge < from.length; edge++) {
    if (!(isTouched[from[edge]] | isTouched[to[edge]]) || from[edge] === to[edge]) continue;
    if (cost[edge] < Infinity) arcs.get(from[edge])?.push([to[edge], cost[edge]]);
    if (backward && backward[edge] < Infinity)
      arcs.get(to[edge])?.push([from[edge], backward[edge]]);
  }
  const lists = Array.from(nodes, (node) => arcs.get(node) ?? []);
  const firstArc = new Uint32Array(nodes.length + 1);
  for (const [i, list] of lists.entries()) firstArc[i + 1] = firstArc[i] + list.length;
  return spliceArcs(graph, {
    nodes,
    firstArc,
    head: Uint32Array.from(lists.flat(), (arc) => arc[0]),
    cost: Float64Array.from(lists.flat(), (arc) => arc[1]),
  });
}

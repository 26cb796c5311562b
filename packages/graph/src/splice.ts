import { allocateArcs, type Graph } from "./graph.js";
import { sharedArray } from "./memory.js";

/** New arcs for some nodes. Those of `nodes[i]` are `firstArc[i]` up to `firstArc[i + 1]`. */
export interface Replacement extends Pick<Graph, "firstArc" | "head" | "cost"> {
  /** Rising. Every node past the old graph's last is among them. */
  nodes: Uint32Array;
}

function keepsHeads(old: Graph, { nodes, firstArc, head }: Replacement): boolean {
  return nodes.every((node, i) => {
    const [start, end] = [old.firstArc[node], old.firstArc[node + 1]];
    const own = head.subarray(firstArc[i], firstArc[i + 1]);
    return own.length === end - start && own.every((to, arc) => to === old.head[start + arc]);
  });
}

function withRoomFor(old: Graph, { nodes, firstArc }: Replacement): Graph {
  const degrees = sharedArray(Uint32Array, Math.max(old.nodeCount, (nodes.at(-1) ?? 0) + 1) + 1);
  const oldFirst = old.firstArc;
  for (let node = 1; node < oldFirst.length; node++) {
    degrees[node] = oldFirst[node] - oldFirst[node - 1];
  }
  for (let i = 0; i < nodes.length; i++) degrees[nodes[i] + 1] = firstArc[i + 1] - firstArc[i];
  return allocateArcs(degrees, old.directed);
}

/** A copy with some nodes' arcs replaced. If only costs differ, it shares the rest with the old. */
export function spliceArcs(old: Graph, fresh: Replacement): Graph {
  const { nodes } = fresh;
  if (nodes.length === 0) return old;
  const graph = keepsHeads(old, fresh)
    ? { ...old, cost: sharedArray(Float64Array, old.cost.length) }
    : withRoomFor(old, fresh);
  const copy = (source: Graph | Replacement, start: number, end: number, node: number): void => {
    if (start >= end) return;
    const [from, to] = [source.firstArc[start], source.firstArc[end]];
    if (graph.head !== old.head)
      graph.head.set(source.head.subarray(from, to), graph.firstArc[node]);
    graph.cost.set(source.cost.subarray(from, to), graph.firstArc[node]);
  };
  let done = 0;
  for (let first = 0, end = 1; first < nodes.length; first = end++) {
    while (end < nodes.length && nodes[end] === nodes[end - 1] + 1) end++;
    copy(old, done, nodes[first], done);
    copy(fresh, first, end, nodes[first]);
    done = nodes[end - 1] + 1;
  }
  copy(old, done, old.nodeCount, done);
  return graph;
}

import type { Graph } from "./graph.js";

export interface Components {
  count: number;
  /** Each node's component. */
  labels: Int32Array;
  /** Each component's node count. */
  sizes: Int32Array;
}

function withSizes(labels: Int32Array, count: number): Components {
  const sizes = new Int32Array(count);
  for (let node = 0; node < labels.length; node++) sizes[labels[node]]++;
  return { count, labels, sizes };
}

/** Nodes joined by arcs in any direction, numbered in order of each component's first node. */
export function weakComponents({ nodeCount, firstArc, head }: Graph): Components {
  const link = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) link[node] = node;
  const rootOf = (start: number): number => {
    let node = start;
    while (link[node] !== node) {
      link[node] = link[link[node]];
      node = link[node];
    }
    return node;
  };
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
      const a = rootOf(node);
      const b = rootOf(head[arc]);
      if (a < b) link[b] = a;
      else link[a] = b;
    }
  }
  // Links point to lower nodes, which have their label by the time they are read.
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    link[node] = link[node] === node ? count++ : link[link[node]];
  }
  return withSizes(link, count);
}

/** Nodes that can all reach each other: Tarjan's algorithm, without recursion. */
export function strongComponents(graph: Graph): Components {
  if (!graph.directed) return weakComponents(graph);
  const { nodeCount, firstArc, head } = graph;
  const labels = new Int32Array(nodeCount).fill(-1);
  const visit = new Int32Array(nodeCount);
  const lowest = new Int32Array(nodeCount);
  const nextArc = firstArc.slice(0, nodeCount);
  const path = new Int32Array(nodeCount);
  const unlabelled = new Int32Array(nodeCount);
  let [visits, waiting, count] = [0, 0, 0];
  for (let root = 0; root < nodeCount; root++) {
    if (visit[root] > 0) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0; ) {
      const node = path[depth];
      if (visit[node] === 0) {
        visit[node] = lowest[node] = ++visits;
        unlabelled[waiting++] = node;
      }
      if (nextArc[node] < firstArc[node + 1]) {
        const neighbour = head[nextArc[node]++];
        if (visit[neighbour] === 0) path[++depth] = neighbour;
        else if (labels[neighbour] < 0) lowest[node] = Math.min(lowest[node], visit[neighbour]);
        continue;
      }
      if (lowest[node] === visit[node]) {
        while (labels[node] < 0) labels[unlabelled[--waiting]] = count;
        count++;
      }
      if (--depth >= 0) lowest[path[depth]] = Math.min(lowest[path[depth]], lowest[node]);
    }
  }
  return withSizes(labels, count);
}

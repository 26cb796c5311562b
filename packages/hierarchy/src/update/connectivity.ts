import { Dijkstra, type Graph, sharedArray, strongComponents } from "@hierx/graph";
import type { ArcChange } from "@hierx/graph/internal";
import type { Forest, Hierarchy } from "../hierarchy.js";

/** Past this many nodes, looking for a way round costs more than finding all components. */
const DETOUR_SETTLES = 100_000;

/**
 * Sets of the hierarchy's components that new arcs connect, directly or through new nodes. No stored
 * entry stands for the pairs that such arcs make reachable.
 */
export function joinedComponents(
  component: Int32Array,
  graph: Graph,
  changes: ArcChange[],
): number[][] {
  // A component is its label; a new node is a negative number of its own.
  const keyOf = (node: number): number => (node < component.length ? component[node] : -node);
  const link = new Map<number, number>();
  const rootOf = (key: number): number => {
    let root = key;
    while ((link.get(root) ?? root) !== root) root = link.get(root) as number;
    link.set(key, root);
    return root;
  };
  const join = (from: number, to: number): void => {
    link.set(rootOf(keyOf(from)), rootOf(keyOf(to)));
  };
  const added = changes.filter(({ was }) => was === Infinity);
  for (const { from, to } of added) join(from, to);
  const anyNewNodes = added.length > 0 && graph.nodeCount > component.length;
  for (let node = 0; anyNewNodes && node < graph.nodeCount; node++) {
    for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
      if (Math.max(node, graph.head[arc]) >= component.length) join(node, graph.head[arc]);
    }
  }
  const sets = new Map<number, number[]>();
  for (const key of [...link.keys()].filter((each) => each >= 0)) {
    if (!sets.get(rootOf(key))?.push(key)) sets.set(rootOf(key), [key]);
  }
  return [...sets.values()].filter((set) => set.length > 1);
}

function hasWayRound(search: Dijkstra, { from, to }: ArcChange): boolean {
  search.start(from);
  for (let left = DETOUR_SETTLES; left > 0 && search.costs[to] === Infinity; left--) {
    if (search.next() < 0) return false;
  }
  return search.costs[to] < Infinity;
}

/** 1 at the nodes that have lost touch with the bulk of their component. Absent if none has. */
export function cutOffNodes(
  old: Hierarchy,
  graph: Graph,
  changes: ArcChange[],
): Uint8Array | undefined {
  const closed = changes.filter(({ is }) => is === Infinity);
  if (old.cutOff.length === 0) {
    if (closed.length === 0) return undefined;
    const search = new Dijkstra(graph);
    if (closed.every((change) => hasWayRound(search, change))) return undefined;
  }
  const { component } = old;
  const { labels, count } = strongComponents(graph);
  const members = new Int32Array(count);
  const bulk = new Int32Array(component.length).fill(-1);
  for (let node = 0; node < component.length; node++) members[labels[node]]++;
  for (let node = 0; node < component.length; node++) {
    const held = bulk[component[node]];
    if (held < 0 || members[labels[node]] > members[held]) bulk[component[node]] = labels[node];
  }
  const cutOff = new Uint8Array(graph.nodeCount);
  for (let node = 0; node < component.length; node++) {
    if (labels[node] !== bulk[component[node]]) cutOff[node] = 1;
  }
  return cutOff.includes(1) ? cutOff : undefined;
}

/** A group whose chosen representative is cut off takes that of a child which is not. */
export function withStandIns(forest: Forest, chosen: Int32Array, cutOff?: Uint8Array): Forest {
  const { parent } = forest;
  if (!cutOff) return forest.node === chosen ? forest : { node: chosen, parent };
  const node = sharedArray(Int32Array, chosen.length);
  node.set(chosen);
  for (let group = node.length - 1; group >= 0; group--) {
    const above = parent[group];
    if (above >= 0 && cutOff[node[above]] && !cutOff[node[group]]) node[above] = node[group];
  }
  return { node, parent };
}

// How a change joins and parts the components that the groups were formed in.
import { type Graph, sharedCopy, strongComponents } from "@hierx/graph";
import type { ArcChange } from "@hierx/graph/internal";
import type { History } from "../hierarchy.js";
import { findPockets } from "./pockets.js";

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

/** The nodes of all but the largest of each set of joined components. */
export function smallerSides(component: Int32Array, joined: number[][]): number[] {
  if (joined.length === 0) return [];
  const sizes = new Int32Array(component.length);
  for (let node = 0; node < component.length; node++) sizes[component[node]]++;
  const smaller = new Set(
    joined.flatMap((set) => set.toSorted((a, b) => sizes[b] - sizes[a]).slice(1)),
  );
  return [...component.keys()].filter((node) => smaller.has(component[node]));
}

/** The *bulk* of an old component is the largest part of it that still holds together. */
function outsideBulks(graph: Graph, component: Int32Array): number[] {
  const { labels, count } = strongComponents(graph);
  const members = new Int32Array(count);
  const bulk = new Int32Array(component.length).fill(-1);
  for (let node = 0; node < component.length; node++) members[labels[node]]++;
  for (let node = 0; node < component.length; node++) {
    const held = bulk[component[node]];
    if (held < 0 || members[labels[node]] > members[held]) bulk[component[node]] = labels[node];
  }
  const outside: number[] = [];
  for (let node = 0; node < component.length; node++) {
    if (labels[node] !== bulk[component[node]]) outside.push(node);
  }
  return outside;
}

/** The nodes that have lost touch with the bulk of their component, rising. */
export function cutOffNodes(old: History, graph: Graph, changes: ArcChange[]): Uint32Array {
  const { component } = old;
  const closed = changes.filter(({ is }) => is === Infinity);
  if (old.cutOff.length + closed.length === 0) return old.cutOff;
  // Finding all components takes a pass over the graph, so a first closure tries a local search.
  const pockets = old.cutOff.length === 0 ? findPockets(graph, component, closed) : undefined;
  return sharedCopy(Uint32Array, pockets ? [...pockets] : outsideBulks(graph, component)).sort();
}

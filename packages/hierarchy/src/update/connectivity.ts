import { type Graph, sharedCopy, strongComponents } from "@hierx/graph";
import type { ArcChange } from "@hierx/graph/internal";
import type { Forest, Hierarchy } from "../hierarchy.js";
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
export function cutOffNodes(old: Hierarchy, graph: Graph, changes: ArcChange[]): Uint32Array {
  const { component } = old;
  const closed = changes.filter(({ is }) => is === Infinity);
  if (old.cutOff.length + closed.length === 0) return old.cutOff;
  const pockets = old.cutOff.length === 0 ? findPockets(graph, component, closed) : undefined;
  return sharedCopy(Uint32Array, pockets ? [...pockets] : outsideBulks(graph, component)).sort();
}

/**
 * A group whose chosen representative is cut off takes that of a child which is not. `fresh` lists
 * the representatives that are new in their role.
 */
export function withStandIns(
  forest: Forest,
  chosen: Int32Array,
  isCutOff?: Uint8Array,
): { forest: Forest; fresh: number[] } {
  const { parent } = forest;
  const standIns = new Map<number, number>();
  const isLacking = new Uint8Array(isCutOff ? chosen.length : 0);
  for (let group = 0; isCutOff && group < chosen.length; group++) {
    if (chosen[group] >= 0 && isCutOff[chosen[group]]) isLacking[group] = 1;
  }
  for (let group = isLacking.length - 1; group >= 0; group--) {
    if (parent[group] < 0 || !isLacking[parent[group]] || isLacking[group]) continue;
    standIns.set(parent[group], standIns.get(group) ?? chosen[group]);
    isLacking[parent[group]] = 0;
  }
  const node = standIns.size > 0 ? sharedCopy(Int32Array, chosen) : chosen;
  for (const [group, standIn] of standIns) node[group] = standIn;
  if (node === forest.node) return { forest, fresh: [] };
  const fresh =
    forest.node === chosen
      ? [...standIns.values()]
      : Array.from(node.filter((each, group) => each !== forest.node[group]));
  return { forest: { node, parent }, fresh };
}

import { createGraph, type Graph, sharedArray } from "@hierx/graph";
import { type ArcChange, differences } from "@hierx/graph/internal";
import type { Contraction } from "./contraction.js";
import { exposureBelow, exposureWithin, type MayCross } from "./exposure.js";
import { Links } from "./links.js";
import { type Reach, ROUNDING, sweep } from "./reach.js";
import { type ArcList, arcsOf } from "./reopen.js";
import { bypass, MAX_DEGREE } from "./rounds.js";
import { ShortcutFinder } from "./shortcuts.js";
import { indexIn, placesAbove, type Top, topOf } from "./top.js";

export interface Repair extends Reach {
  changes: ArcChange[];
  /** What replaces the top of the old contraction. */
  top: Top;
  /** By old node. A cost has changed only if its origin has `AS_ORIGIN`, or its destination `AS_DESTINATION`. */
  exposure: Uint8Array;
}

/** A new node's place is its number. */
const placeOf = (nodeToPlace: Uint32Array, node: number): number =>
  node < nodeToPlace.length ? nodeToPlace[node] : node;

/** The nodes at some places, each with the index of its place. */
function nodesAt(places: Uint32Array, nodeToPlace: Uint32Array): Map<number, number> {
  const nodeCount = nodeToPlace.length;
  const bits = new Int32Array((nodeCount >> 5) + 1);
  for (const place of places) if (place < nodeCount) bits[place >> 5] |= 1 << place;
  const indices = new Map<number, number>();
  for (let node = 0; node < nodeCount; node++) {
    const place = nodeToPlace[node];
    if (bits[place >> 5] & (1 << place)) indices.set(node, indexIn(places, place));
  }
  for (const [i, place] of places.entries()) if (place >= nodeCount) indices.set(place, i);
  return indices;
}

/** Contracts from the last node down, for as long as nodes stay small, and never the first `keep`. */
function contractInOrder(
  graph: Graph,
  keep: number,
): { up: Graph; down: Graph; coreCount: number } {
  const links = new Links(graph);
  const finder = new ShortcutFinder(links);
  let coreCount = graph.nodeCount;
  while (coreCount > keep && links.degree[coreCount - 1] <= 4 * MAX_DEGREE) {
    bypass(links, finder, --coreCount);
  }
  const same = links.first.map((_, node) => node);
  const up = links.freeze("out", same, 0);
  return { up, down: graph.directed ? links.freeze("in", same, 0) : up, coreCount };
}

/** Contracts `arcs` and the graph's own arcs between the places of a top, in the old order. */
function contractAgain(old: Top, arcs: ArcList, graph: Graph, nodeToPlace: Uint32Array): Top {
  const { places } = old;
  if (places.length === 0) return old;
  const indices = nodesAt(places, nodeToPlace);
  for (const [node, from] of indices) {
    for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
      const to = indices.get(graph.head[arc]);
      if (to === undefined) continue;
      arcs.from.push(from);
      arcs.to.push(to);
      arcs.cost.push(graph.cost[arc]);
    }
  }
  const open = createGraph({ ...arcs, nodeCount: places.length, directed: true });
  const { up, down, coreCount } = contractInOrder(
    { ...open, directed: graph.directed },
    old.core.lastIndexOf(1) + 1,
  );
  return { places, core: sharedArray(Uint8Array, places.length).fill(1, 0, coreCount), up, down };
}

/**
 * Makes a contraction of `before` serve `after`, which may have further nodes at the end. Whatever
 * the change could have made wrong is taken out and contracted again.
 */
export function repairContraction(
  old: Contraction,
  { before, after }: { before: Graph; after: Graph },
): Repair {
  const { nodeToPlace } = old;
  const changes = differences(before, after);
  const anyRose = changes.some(({ was, is }) => is > was);
  const anyFell = changes.some(({ was, is }) => is < was);
  const tails = changes.map(({ from }) => placeOf(nodeToPlace, from));
  const heads = changes.map(({ to }) => placeOf(nodeToPlace, to));
  const crossing = changes.reduce((least, { was, is }) => Math.min(least, was, is), Infinity);
  const { unsafe, ...reach } = sweep(old, { tails, heads, crossing });
  const { toChange, fromChange } = reach;
  const places = placesAbove(
    old,
    [...tails, ...heads, ...(anyRose ? unsafe : [])],
    after.nodeCount,
  );
  const oldTop = topOf(old, places);

  // Summed so that rounding cannot part the twin arcs of an undirected graph.
  const mayCross: MayCross = (from, to, cost) =>
    crossing + ((toChange[places[from]] ?? 0) + (fromChange[places[to]] ?? 0)) <= cost * ROUNDING;
  const kept = arcsOf(oldTop, (from, to, cost) => !(anyRose && mayCross(from, to, cost)));
  const top = contractAgain(oldTop, kept, after, nodeToPlace);

  const [rose, fell] = [
    exposureWithin(oldTop, top, anyRose ? mayCross : () => false),
    exposureWithin(top, oldTop, anyFell ? mayCross : () => false),
  ];
  const within = rose.map((roles, place) => roles | fell[place]);
  return { ...reach, changes, top, exposure: exposureBelow(old, top, within) };
}

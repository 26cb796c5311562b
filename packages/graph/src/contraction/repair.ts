import { Dijkstra } from "../dijkstra.js";
import type { Graph } from "../graph.js";
import { sharedArray } from "../memory.js";
import { contractInOrder } from "./contract.js";
import { type Contraction, reverseContraction } from "./contraction.js";
import { type ArcList, arcsWithin, coreGraph, placesOf, widenCore, withTop } from "./reopen.js";

/** Sums of the same costs in another order differ by far less than this factor. */
const ROUNDING = 1 + 1e-9;

/** The cost from the nearest source to every place: a climb, then one pass down. */
function sweep({ up, down, core }: Contraction, sources: number[]): Float64Array {
  const search = new Dijkstra(up);
  search.start(sources.filter((place) => place < core.length));
  while (search.next() >= 0);
  const { costs } = search;
  const { firstArc, head, cost } = down;
  // Core places are final, and every other place looks only at the core and at lower places.
  for (let place = 0; place < core.length; place++) {
    if (core[place]) continue;
    let best = costs[place];
    for (let arc = firstArc[place], end = firstArc[place + 1]; arc < end; arc++) {
      best = Math.min(best, costs[head[arc]] + cost[arc]);
    }
    costs[place] = best;
  }
  return costs;
}

/** The cheapest arc between two nodes, in two graphs. `Infinity` where there is none. */
export interface ArcChange {
  from: number;
  to: number;
  was: number;
  is: number;
}

function differences(before: Graph, after: Graph): ArcChange[] {
  const changes: ArcChange[] = [];
  const cheapest = (graph: Graph, node: number): Map<number, number> => {
    const costs = new Map<number, number>();
    if (node >= graph.nodeCount) return costs;
    for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
      costs.set(graph.head[arc], Math.min(graph.cost[arc], costs.get(graph.head[arc]) ?? Infinity));
    }
    return costs;
  };
  const isSame = (node: number): boolean => {
    const end = before.firstArc[node + 1];
    const shift = after.firstArc[node] - before.firstArc[node];
    if (after.firstArc[node + 1] !== end + shift) return false;
    for (let arc = before.firstArc[node]; arc < end; arc++) {
      if (before.head[arc] !== after.head[arc + shift]) return false;
      if (before.cost[arc] !== after.cost[arc + shift]) return false;
    }
    return true;
  };
  for (let node = 0; node < after.nodeCount; node++) {
    if (node < before.nodeCount && isSame(node)) continue;
    const [was, is] = [cheapest(before, node), cheapest(after, node)];
    for (const head of new Set([...was.keys(), ...is.keys()])) {
      const [old, current] = [was.get(head) ?? Infinity, is.get(head) ?? Infinity];
      if (old !== current) changes.push({ from: node, to: head, was: old, is: current });
    }
  }
  return changes;
}

export interface Repair {
  contraction: Contraction;
  changes: ArcChange[];
  /**
   * By old place. The cost from `a` to `b` can have changed only if it was at least
   * `toChange[a] + crossing + fromChange[b]`.
   */
  toChange: Float64Array;
  crossing: number;
  fromChange: Float64Array;
}

/** Places that may have skipped a shortcut on the word of a path through the change. */
function unsafePlaces(old: Contraction, reach: Omit<Repair, "contraction">): number[] {
  const { up, down, core } = old;
  const { toChange, fromChange, crossing } = reach;
  const slack = ({ firstArc, head, cost }: Graph, field: Float64Array, place: number): number => {
    let least = Infinity;
    for (let arc = firstArc[place], end = firstArc[place + 1]; arc < end; arc++) {
      least = Math.min(least, field[head[arc]] - cost[arc] * ROUNDING);
    }
    return least;
  };
  const places: number[] = [];
  for (let place = 0; place < core.length; place++) {
    if (core[place]) continue;
    const entering = slack(down, toChange, place);
    const leaving = up === down ? entering : slack(up, fromChange, place);
    if (entering + crossing + leaving <= 0) places.push(place);
  }
  return places;
}

/**
 * Makes a contraction of `before` serve `after`, which may have further nodes at the end. Whatever
 * the change could have made wrong is taken out and contracted again, in the old order.
 */
export function repairContraction(
  old: Contraction,
  { before, after }: { before: Graph; after: Graph },
): Repair {
  let { nodeToPlace } = old;
  if (after.nodeCount > before.nodeCount) {
    nodeToPlace = sharedArray(Uint32Array, after.nodeCount);
    nodeToPlace.set(old.nodeToPlace);
    for (let node = before.nodeCount; node < after.nodeCount; node++) nodeToPlace[node] = node;
  }
  const changes = differences(before, after);
  const anyRose = changes.some(({ was, is }) => is > was);
  const tails = changes.map(({ from }) => nodeToPlace[from]);
  const heads = changes.map(({ to }) => nodeToPlace[to]);
  const fromChange = sweep(old, heads);
  const reach = {
    changes,
    toChange: before.directed ? sweep(reverseContraction(old), tails) : fromChange,
    crossing: changes.reduce((least, { was, is }) => Math.min(least, was, is), Infinity),
    fromChange,
  };
  const unsafe = anyRose ? unsafePlaces(old, reach) : [];
  const core = widenCore(old, [...tails, ...heads, ...unsafe], after.nodeCount);
  const places = placesOf(core);

  const arcs: ArcList = { from: [], to: [], cost: [] };
  const add = (from: number, to: number, cost: number): void => {
    arcs.from.push(from);
    arcs.to.push(to);
    arcs.cost.push(cost);
  };
  const inherited = arcsWithin(old, places);
  for (const [arc, from] of inherited.from.entries()) {
    const [to, cost] = [inherited.to[arc], inherited.cost[arc]];
    // Summed so that rounding cannot part the twin arcs of an undirected graph.
    const viaChange = reach.crossing + (reach.toChange[from] + fromChange[to]);
    if (anyRose && viaChange <= cost * ROUNDING) continue;
    add(from, to, cost);
  }
  for (let node = 0; node < after.nodeCount; node++) {
    if (!core[nodeToPlace[node]]) continue;
    for (let arc = after.firstArc[node]; arc < after.firstArc[node + 1]; arc++) {
      const to = nodeToPlace[after.head[arc]];
      if (core[to]) add(nodeToPlace[node], to, after.cost[arc]);
    }
  }
  const top = { ...coreGraph(places, arcs, core.length), directed: after.directed };
  const { up, down, coreCount } = contractInOrder(
    top,
    places.findLastIndex((place) => old.core[place]) + 1,
  );
  for (const place of places.slice(coreCount)) core[place] = 0;
  return { ...reach, contraction: withTop({ ...old, nodeToPlace }, { core, places, up, down }) };
}

import type { Graph } from "@hierx/graph";
import { sharedArray, sharedCopy } from "@hierx/graph";
import { allocateArcs, spliceArcs } from "@hierx/graph/internal";
import type { Contraction, Ladder } from "./contraction.js";

/** Places that include all that they climb to, as a small contraction whose place `i` is `places[i]`. */
export interface Top extends Ladder {
  /** Rising. */
  readonly places: Uint32Array;
}

/** The core, the given places, every place that they climb to, and those past the old last. */
export function placesAbove(
  { core, up, down }: Contraction,
  places: Iterable<number>,
  placeCount = core.length,
): Uint32Array {
  const isAbove = new Uint8Array(placeCount).fill(1, core.length);
  isAbove.set(core);
  const open = [...places];
  const sides = up === down ? [up] : [up, down];
  for (let place = open.pop(); place !== undefined; place = open.pop()) {
    if (isAbove[place]) continue;
    isAbove[place] = 1;
    for (const { firstArc, head } of sides) {
      for (let arc = firstArc[place]; arc < firstArc[place + 1]; arc++) open.push(head[arc]);
    }
  }
  const above: number[] = [];
  for (let at = isAbove.indexOf(1); at >= 0; at = isAbove.indexOf(1, at + 1)) above.push(at);
  return sharedCopy(Uint32Array, above);
}

/** The index of a place that is among `places`. */
export function indexIn(places: Uint32Array, place: number): number {
  // A place is never below its index, and equals it where the top is dense.
  let high = Math.min(place, places.length - 1);
  for (let low = 0; places[high] !== place; ) {
    const middle = (low + high) >> 1;
    if (places[middle] < place) low = middle + 1;
    else high = middle;
  }
  return high;
}

/** The contraction at `places`, which come from `placesAbove`. A new place has no arcs. */
export function topOf(old: Contraction, places: Uint32Array): Top {
  const known = places.filter((place) => place < old.core.length);
  const cut = ({ firstArc, head, cost }: Graph): Graph => {
    const degrees = sharedArray(Uint32Array, places.length + 1);
    for (const [i, place] of known.entries())
      degrees[i + 1] = firstArc[place + 1] - firstArc[place];
    const graph = allocateArcs(degrees, true);
    let next = 0;
    for (const place of known) {
      for (let arc = firstArc[place]; arc < firstArc[place + 1]; arc++) {
        graph.head[next] = indexIn(places, head[arc]);
        graph.cost[next++] = cost[arc];
      }
    }
    return graph;
  };
  const up = cut(old.up);
  const core = Uint8Array.from(places, (place) => old.core[place] ?? 0);
  return { places, core, up, down: old.up === old.down ? up : cut(old.down) };
}

/** The contraction with its top replaced, as a copy. A new node's place is its number. */
export function withTop(old: Contraction, top: Top): Contraction {
  const { places } = top;
  const splice = (side: "up" | "down"): Graph => {
    const head = top[side].head.map((i) => places[i]);
    return spliceArcs(old[side], { ...top[side], head, nodes: places });
  };
  const up = splice("up");
  const core = sharedArray(Uint8Array, up.nodeCount);
  for (let i = 0; i < places.length; i++) core[places[i]] = top.core[i];
  let { nodeToPlace } = old;
  if (up.nodeCount > nodeToPlace.length) {
    nodeToPlace = sharedArray(Uint32Array, up.nodeCount);
    nodeToPlace.set(old.nodeToPlace);
    for (let node = old.core.length; node < up.nodeCount; node++) nodeToPlace[node] = node;
  }
  return { nodeToPlace, core, up, down: old.up === old.down ? up : splice("down") };
}

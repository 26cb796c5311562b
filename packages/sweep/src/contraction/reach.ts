import type { Graph } from "@hierx/graph";
import { sharedArray, shortestCosts } from "@hierx/graph";
import type { Contraction } from "./contraction.js";
import { placesAbove, topOf } from "./top.js";

/** Sums of the same costs in another order differ by far less than this factor. */
export const ROUNDING = 1 + 1e-9;

/**
 * By old place. The cost from `a` to `b` can have changed only if it was at least
 * `toChange[a] + crossing + fromChange[b]`. The two are one array when undirected.
 */
export interface Reach {
  toChange: Float64Array;
  crossing: number;
  fromChange: Float64Array;
}

/** The cost from the nearest source to the places that are climbed to, and infinity at the rest. */
function climb(contraction: Contraction, side: "up" | "down", sources: number[]): Float64Array {
  const known = new Set(sources.filter((place) => place < contraction.core.length));
  const top = topOf(contraction, placesAbove(contraction, known));
  const { places } = top;
  const climbed = shortestCosts(
    top[side],
    [...places.keys()].filter((i) => known.has(places[i])),
  );
  const costs = sharedArray(Float64Array, contraction.core.length).fill(Infinity);
  for (let i = 0; i < places.length; i++) costs[places[i]] = climbed[i];
  return costs;
}

/** Lowers a place's cost in `field` by way of its arcs. Returns the least of `other` less the arc. */
function relax(arcs: Graph, place: number, field: Float64Array, other: Float64Array): number {
  const { firstArc, head, cost } = arcs;
  let best = field[place];
  let slack = Infinity;
  for (let arc = firstArc[place], end = firstArc[place + 1]; arc < end; arc++) {
    best = Math.min(best, field[head[arc]] + cost[arc]);
    slack = Math.min(slack, other[head[arc]] - cost[arc] * ROUNDING);
  }
  field[place] = best;
  return slack;
}

/**
 * The reach of arcs from `tails` to `heads`: a climb, then one pass down. `unsafe` are the places
 * that may have skipped a shortcut on the word of a path through those arcs.
 */
export function sweep(
  contraction: Contraction,
  { tails, heads, crossing }: { tails: number[]; heads: number[]; crossing: number },
): Reach & { unsafe: number[] } {
  const { core, up, down } = contraction;
  const fromChange = climb(contraction, "up", heads);
  const toChange = up === down ? fromChange : climb(contraction, "down", tails);
  const unsafe: number[] = [];
  // Core places are final, and every other place looks only at the core and at lower places.
  for (let place = 0; place < core.length; place++) {
    if (core[place]) continue;
    const entering = relax(down, place, fromChange, toChange);
    const leaving = up === down ? entering : relax(up, place, toChange, fromChange);
    if (entering + crossing + leaving <= 0) unsafe.push(place);
  }
  return { toChange, crossing, fromChange, unsafe };
}

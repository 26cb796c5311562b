// The way up from a tile's origins: just the places that they climb to, numbered as *rungs*.
import type { Dijkstra } from "@hierx/graph";
import type { Ladder } from "../contraction/contraction.js";
import { lanesOf } from "../kernel/contract.js";

/** Outside the core, arcs point to lower rungs. */
export interface Ascent {
  readonly count: number;
  /** 1 at the rungs of the core. */
  readonly core: Uint8Array;
  /** Absent where rungs are places. */
  readonly places?: Uint32Array;
  readonly firstArc: Uint32Array;
  readonly heads: Uint32Array;
  readonly costs: Float64Array;
}

/** Its core comes first. */
export interface TileAscent extends Ascent {
  readonly places: Uint32Array;
  readonly coreCount: number;
}

export function wholeAscent({ core, up }: Ladder): Ascent {
  return { count: core.length, core, firstArc: up.firstArc, heads: up.head, costs: up.cost };
}

/** Marks with 1 all that the marked rungs climb to outside the core. Returns how many are marked. */
function markBelowCore({ count, core, firstArc, heads }: Ascent, marks: Uint32Array): number {
  let marked = 0;
  for (let rung = count - 1; rung >= 0; rung--) {
    if (marks[rung] === 0 || core[rung]) continue;
    marked++;
    for (let arc = firstArc[rung], end = firstArc[rung + 1]; arc < end; arc++)
      marks[heads[arc]] = 1;
  }
  return marked;
}

/** The marked rungs of the core, and those that they lead to, which are marked too. */
function markCore({ core, firstArc, heads }: Ascent, marks: Uint32Array): number[] {
  const found: number[] = [];
  for (let rung = core.indexOf(1); rung >= 0; rung = core.indexOf(1, rung + 1)) {
    if (marks[rung]) found.push(rung);
  }
  for (let i = 0; i < found.length; i++) {
    for (let arc = firstArc[found[i]]; arc < firstArc[found[i] + 1]; arc++) {
      if (marks[heads[arc]] === 0) marks[heads[arc]] = found.push(heads[arc]);
    }
  }
  return found;
}

/** Lists the marked rungs outside the core after those in it, and marks each with 1 more than its index. */
function number({ count, core }: Ascent, marks: Uint32Array, old: Uint32Array, coreCount: number) {
  for (let rung = 0; rung < coreCount; rung++) marks[old[rung]] = rung + 1;
  for (let rung = 0, next = coreCount; rung < count; rung++) {
    if (marks[rung] === 0 || core[rung]) continue;
    old[next++] = rung;
    marks[rung] = next;
  }
}

function offsetsOf({ firstArc }: Ascent, old: Uint32Array): Uint32Array {
  const offsets = new Uint32Array(old.length + 1);
  for (let rung = 0; rung < old.length; rung++) {
    offsets[rung + 1] = offsets[rung] + firstArc[old[rung] + 1] - firstArc[old[rung]];
  }
  return offsets;
}

/** Until now its places are rungs of `whole`. */
function copyArcs(whole: Ascent, renamed: Uint32Array, { places, heads, costs }: TileAscent): void {
  const { firstArc, places: wholePlaces } = whole;
  for (let rung = 0, next = 0; rung < places.length; rung++) {
    const old = places[rung];
    for (let arc = firstArc[old], end = firstArc[old + 1]; arc < end; arc++) {
      heads[next] = renamed[whole.heads[arc]] - 1;
      costs[next++] = whole.costs[arc];
    }
    if (wholePlaces) places[rung] = wholePlaces[old];
  }
}

/** `renamed` has a 0 for each rung of `whole`, and ends with 1 more than its new rung, or 0. */
export function ascentFrom(whole: Ascent, sources: Uint32Array, renamed: Uint32Array): TileAscent {
  for (let i = 0; i < sources.length; i++) renamed[sources[i]] = 1;
  const belowCore = markBelowCore(whole, renamed);
  const inCore = markCore(whole, renamed);
  const count = inCore.length + belowCore;
  const places = new Uint32Array(count);
  places.set(inCore);
  number(whole, renamed, places, inCore.length);
  const firstArc = offsetsOf(whole, places);
  const ascent = {
    count,
    core: new Uint8Array(count).fill(1, 0, inCore.length),
    places,
    firstArc,
    heads: new Uint32Array(firstArc[count]),
    costs: new Float64Array(firstArc[count]),
    coreCount: inCore.length,
  };
  copyArcs(whole, renamed, ascent);
  return ascent;
}

/**
 * Drops, in place, the arcs by which even the nearest origin would pass the ceiling of their head.
 * `scouted` are the rows of the survey's climb.
 */
export function prune(
  ascent: TileAscent,
  scouted: Float32Array,
  ceilings: Float32Array,
): TileAscent {
  const { firstArc, heads, costs } = ascent;
  let next = 0;
  for (let rung = 0, arc = 0; rung < ascent.count; rung++) {
    const least = scouted[rung * lanesOf(32)];
    const end = firstArc[rung + 1];
    if (!(least <= ceilings[rung])) arc = end;
    for (; arc < end; arc++) {
      if (!(least + costs[arc] <= ceilings[heads[arc]])) continue;
      heads[next] = heads[arc];
      costs[next++] = costs[arc];
    }
    firstArc[rung + 1] = next;
  }
  return { ...ascent, heads: heads.subarray(0, next), costs: costs.subarray(0, next) };
}

/** The cost from each rung to the place where `backward`, a search on the arcs down, began. */
export function costsToward(ascent: Ascent, backward: Dijkstra): Float64Array {
  const { core, places, firstArc, heads, costs } = ascent;
  const toward = new Float64Array(ascent.count);
  for (let rung = 0; rung < ascent.count; rung++) {
    toward[rung] = backward.costs[places ? places[rung] : rung];
  }
  for (let rung = 0; rung < ascent.count; rung++) {
    if (core[rung]) continue;
    let least = toward[rung];
    for (let arc = firstArc[rung], end = firstArc[rung + 1]; arc < end; arc++) {
      least = Math.min(least, costs[arc] + toward[heads[arc]]);
    }
    toward[rung] = least;
  }
  return toward;
}

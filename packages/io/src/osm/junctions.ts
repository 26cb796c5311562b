import type { Region } from "../networks/region.js";
import type { Tally } from "../networks/tally.js";
import { UNITS_PER_DEGREE } from "./objects.js";
import { type LocatedWays, MISSING } from "./way-store.js";

// What each point is to the network. A shape point only bends an edge.
export const UNUSED = 0;
export const SHAPE = 1;
export const JUNCTION = 2;
export const BARRIER = 3;
export const OUTSIDE = 4;

export interface Roads extends LocatedWays {
  /** 1 for a way to pass over. */
  superseded: Uint8Array;
  /** The points that the profile does not let through. */
  blocked: Uint32Array;
}

/** Drops immediate repeats of a point within a way, in place: they would look like junctions. */
export function dropRepeatedPoints({ first, points }: LocatedWays): void {
  let kept = 0;
  for (let way = 0, at = 0; way + 1 < first.length; way++) {
    for (const start = kept; at < first[way + 1]; at++) {
      if (kept === start || points[at] !== points[kept - 1]) points[kept++] = points[at];
    }
    first[way + 1] = kept;
  }
}

/** Calls back with each stretch, `start` to `last` inclusive, of two or more points that `roles` admits. */
export function forEachRun(
  { first, points }: LocatedWays,
  way: number,
  roles: Uint8Array,
  visit: (start: number, last: number) => void,
): void {
  let start = first[way];
  for (let at = start, end = first[way + 1]; at <= end; at++) {
    if (at < end && roles[points[at]] < BARRIER) continue;
    if (at - start >= 2) visit(start, at - 1);
    start = at + 1;
  }
}

function markOutside(roads: Roads, roles: Uint8Array, region: Region | undefined): void {
  const { lon, lat } = roads;
  for (let point = 0; point < roles.length; point++) {
    const absent =
      lat[point] === MISSING ||
      (region && !region.contains(lon[point] / UNITS_PER_DEGREE, lat[point] / UNITS_PER_DEGREE));
    if (absent) roles[point] = OUTSIDE;
  }
}

/** A barrier at a dead end keeps nobody from anywhere, so it stays an ordinary point. */
function markBarriers({ first, points, superseded, blocked }: Roads, roles: Uint8Array): number {
  if (blocked.length === 0) return 0;
  const segments = new Uint8ClampedArray(roles.length);
  for (let way = 0; way < superseded.length; way++) {
    for (let at = first[way] + 1; at < first[way + 1] && !superseded[way]; at++) {
      if (roles[points[at - 1]] === OUTSIDE || roles[points[at]] === OUTSIDE) continue;
      segments[points[at - 1]]++;
      segments[points[at]]++;
    }
  }
  let count = 0;
  for (const point of blocked) {
    if (segments[point] < 2 || roles[point] === BARRIER) continue;
    roles[point] = BARRIER;
    count++;
  }
  return count;
}

/** Junctions are where ways meet, end or are cut, and the points next to a barrier. */
export function findJunctions(roads: Roads, region: Region | undefined, tally: Tally): Uint8Array {
  const { first, points, superseded, lat } = roads;
  const roles = new Uint8Array(lat.length);
  markOutside(roads, roles, region);
  tally.add("barriers that cut a way", markBarriers(roads, roles));

  const markRun = (start: number, last: number): void => {
    for (let at = start + 1; at < last; at++) {
      roles[points[at]] = roles[points[at]] === UNUSED ? SHAPE : JUNCTION;
    }
    roles[points[start]] = roles[points[last]] = JUNCTION;
  };
  for (let way = 0; way < superseded.length; way++) {
    if (superseded[way]) continue;
    forEachRun(roads, way, roles, markRun);
    let [missing, clipped] = [0, 0];
    for (let at = first[way], end = first[way + 1]; at < end; at++) {
      const role = roles[points[at]];
      if (role === OUTSIDE && lat[points[at]] === MISSING) missing++;
      else if (role === OUTSIDE) clipped++;
      else if (role === BARRIER) {
        if (at > first[way] && roles[points[at - 1]] < BARRIER) roles[points[at - 1]] = JUNCTION;
        if (at + 1 < end && roles[points[at + 1]] < BARRIER) roles[points[at + 1]] = JUNCTION;
      }
    }
    const length = first[way + 1] - first[way];
    if (clipped > 0 && clipped + missing === length) tally.add("ways left out by the clip");
    else if (clipped > 0) tally.add("ways cut by the clip");
    else if (missing > 0) tally.add("ways cut or left out because the file lacks their nodes");
    else if (length < 2) tally.add("ways left out for having fewer than two nodes");
  }

  // A loop with one node would hand all that lies along it to that node, so it gets a second.
  const splitLoops = (start: number, last: number): void => {
    for (let from = start, at = start + 1; at <= last; at++) {
      if (roles[points[at]] !== JUNCTION) continue;
      if (points[at] === points[from]) roles[points[(from + at) >>> 1]] = JUNCTION;
      from = at;
    }
  };
  for (let way = 0; way < superseded.length; way++) {
    if (!superseded[way]) forEachRun(roads, way, roles, splitLoops);
  }
  return roles;
}

import type { Region } from "../network/region.js";
import type { Tally } from "../network/tally.js";
import { UNITS_PER_DEGREE } from "./objects.js";
import { type LocatedWays, MISSING } from "./way-store.js";

// What each point is to the network. A shape point only bends an edge.
const UNUSED = 0;
export const SHAPE = 1;
export const JUNCTION = 2;
const BARRIER = 3;
const OUTSIDE = 4;

export interface Roads extends LocatedWays {
  /** 1 for a way to pass over. */
  superseded: Uint8Array;
  /** The points that the profile does not let through. */
  blocked: Uint32Array;
}

export interface Junctions {
  roles: Uint8Array;
  /** The segments that lead up to a barrier, in order of their ways. */
  approaches: { way: number; junction: number; barrier: number }[];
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

/** Marks the points next to a way's barriers, and counts the way if part of it is absent. */
function noteBreaks(roads: Roads, way: number, junctions: Junctions, tally: Tally): void {
  const { first, points, lat } = roads;
  const { roles, approaches } = junctions;
  const [start, end] = [first[way], first[way + 1]];
  let [missing, clipped] = [0, 0];
  for (let at = start; at < end; at++) {
    const point = points[at];
    if (lat[point] === MISSING) missing++;
    else if (roles[point] === OUTSIDE) clipped++;
    if (roles[point] !== BARRIER) continue;
    for (const next of [at - 1, at + 1]) {
      if (next < start || next >= end || roles[points[next]] >= BARRIER) continue;
      roles[points[next]] = JUNCTION;
      approaches.push({ way, junction: points[next], barrier: point });
    }
  }
  if (clipped > 0 && clipped + missing === end - start) tally.add("ways left out by the clip");
  else if (clipped > 0) tally.add("ways cut by the clip");
  else if (missing > 0) tally.add("ways cut or left out because the file lacks their nodes");
  else if (end - start < 2) tally.add("ways left out for having fewer than two nodes");
}

/** Junctions are where ways meet, end or are cut, and the points next to a barrier. */
export function findJunctions(roads: Roads, region: Region | undefined, tally: Tally): Junctions {
  const { first, points, superseded, lat } = roads;
  const roles = new Uint8Array(lat.length);
  const junctions: Junctions = { roles, approaches: [] };
  markOutside(roads, roles, region);
  tally.add("barriers that cut a way", markBarriers(roads, roles));

  let inRuns = 0;
  const markRun = (start: number, last: number): void => {
    inRuns += last - start + 1;
    roles[points[start]] = JUNCTION;
    for (let at = start + 1; at < last; at++) {
      roles[points[at]] = roles[points[at]] === UNUSED ? SHAPE : JUNCTION;
    }
    roles[points[last]] = JUNCTION;
  };
  for (let way = 0; way < superseded.length; way++) {
    if (superseded[way]) continue;
    inRuns = 0;
    forEachRun(roads, way, roles, markRun);
    if (inRuns === 0 || inRuns < first[way + 1] - first[way])
      noteBreaks(roads, way, junctions, tally);
  }
  splitLoops(roads, roles);
  return junctions;
}

/** A loop with one node would hand all that lies along it to that node, so it gets a second. */
function splitLoops({ first, points, superseded }: Roads, roles: Uint8Array): void {
  for (let way = 0; way < superseded.length; way++) {
    if (superseded[way]) continue;
    for (let from = first[way], at = from + 1; at < first[way + 1]; at++) {
      if (roles[points[at]] === SHAPE) continue;
      const middle = points[(from + at) >>> 1];
      if (points[at] === points[from] && roles[middle] === SHAPE) roles[middle] = JUNCTION;
      from = at;
    }
  }
}

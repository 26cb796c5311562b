import type { Graph } from "@hierx/graph";
import { Dijkstra, sharedArray } from "@hierx/graph";
import type { Contraction, Ladder } from "./contraction.js";
import { ROUNDING } from "./reach.js";
import type { Top } from "./top.js";

// A path keeps its cost if each arc of its climb and descent does. So the cost from `a` to `b` can
// have changed only if `a` climbs to a hurt arc, or `b` is descended to from one. A street is part
// of few shortcuts, and those are low, so this clears nearly every node outside its neighbourhood.

/** Bits of a node's exposure: costs from it may have changed, or costs to it. */
export const AS_ORIGIN = 1;
export const AS_DESTINATION = 2;

/** Whether an arc of a top, given in the direction of travel, could lead through the change. */
export type MayCross = (from: number, to: number, cost: number) => boolean;

/** Tells whether some path is as cheap as a given cost. */
function pathFinder({ up, down }: Ladder): MayCross {
  const [forward, backward] = [new Dijkstra(up), new Dijkstra(down)];
  return (from, to, cost) => {
    const bound = cost * ROUNDING;
    forward.start(from);
    while (forward.next(bound) >= 0);
    backward.start(to);
    for (let place = backward.next(bound); place >= 0; place = backward.next(bound)) {
      if (forward.costs[place] + backward.costs[place] <= bound) return true;
    }
    return false;
  };
}

/** The exposure of the places of `top`, to those of its arcs that have no match in `other`. */
export function exposureWithin(top: Ladder, other: Ladder, mayCross: MayCross): Uint8Array {
  const { core, up, down } = top;
  const isMatched = pathFinder(other);
  const isHurt: MayCross = (from, to, cost) =>
    mayCross(from, to, cost) && !isMatched(from, to, cost);
  const exposure = new Uint8Array(core.length);
  const isExposed = (place: number, role: number): boolean => {
    const { firstArc, head, cost } = role === AS_ORIGIN ? up : down;
    const [first, end] = [firstArc[place], firstArc[place + 1]];
    for (let arc = first; arc < end; arc++) if (exposure[head[arc]] & role) return true;
    for (let arc = first; arc < end; arc++) {
      const [from, to] = role === AS_ORIGIN ? [place, head[arc]] : [head[arc], place];
      if (isHurt(from, to, cost[arc])) return true;
    }
    return false;
  };
  const isCoreHurt = core.some((isCore, place) => isCore && isExposed(place, AS_ORIGIN));
  if (isCoreHurt) exposure.set(core.map((isCore) => isCore * (AS_ORIGIN | AS_DESTINATION)));
  for (let place = 0; place < core.length; place++) {
    if (core[place]) continue;
    const leaves = isExposed(place, AS_ORIGIN);
    const enters = up === down ? leaves : isExposed(place, AS_DESTINATION);
    exposure[place] = (leaves ? AS_ORIGIN : 0) | (enters ? AS_DESTINATION : 0);
  }
  return exposure;
}

/** Hands roles down the arcs. They lie in order of place, so one flat pass sees each head settled. */
function inherit({ firstArc, head }: Graph, exposure: Uint8Array, roles: number): void {
  for (let arc = 0, place = 0; arc < head.length; arc++) {
    const above = exposure[head[arc]] & roles;
    if (above === 0) continue;
    while (firstArc[place + 1] <= arc) place++;
    exposure[place] |= above;
  }
}

/** The exposure of every old node, from that of the places of a top. */
export function exposureBelow(old: Contraction, { places }: Top, within: Uint8Array): Uint8Array {
  const { nodeToPlace, core, up, down } = old;
  const byPlace = new Uint8Array(core.length);
  for (let i = 0; i < places.length && places[i] < core.length; i++) byPlace[places[i]] = within[i];
  inherit(up, byPlace, up === down ? AS_ORIGIN | AS_DESTINATION : AS_ORIGIN);
  if (up !== down) inherit(down, byPlace, AS_DESTINATION);
  const byNode = sharedArray(Uint8Array, core.length);
  for (let node = 0; node < core.length; node++) byNode[node] = byPlace[nodeToPlace[node]];
  return byNode;
}

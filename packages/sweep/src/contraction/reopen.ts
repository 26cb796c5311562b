import { createGraph, reverseGraph } from "@hierx/graph";
import { type Contraction, type Ladder, sortArcs } from "./contraction.js";
import { placesAbove, topOf, withTop } from "./top.js";

export interface ArcList {
  from: number[];
  to: number[];
  cost: number[];
}

/** The arcs that `keeps` accepts, each once and in the direction of travel. */
export function arcsOf(
  { core, up, down }: Ladder,
  keeps: (from: number, to: number, cost: number) => boolean = () => true,
): ArcList {
  const arcs: ArcList = { from: [], to: [], cost: [] };
  const add = (from: number, to: number, cost: number): void => {
    if (!keeps(from, to, cost)) return;
    arcs.from.push(from);
    arcs.to.push(to);
    arcs.cost.push(cost);
  };
  for (let place = 0; place < core.length; place++) {
    for (let arc = up.firstArc[place]; arc < up.firstArc[place + 1]; arc++) {
      add(place, up.head[arc], up.cost[arc]);
    }
    if (core[place]) continue;
    for (let arc = down.firstArc[place]; arc < down.firstArc[place + 1]; arc++) {
      add(down.head[arc], place, down.cost[arc]);
    }
  }
  return arcs;
}

/** Brings the given places back into the core, where a search meets them all as it spreads. */
export function reopen(contraction: Contraction, wanted: Iterable<number>): Contraction {
  const top = topOf(contraction, placesAbove(contraction, wanted));
  const { places } = top;
  if (places.length === 0) return contraction;
  const up = createGraph({ ...arcsOf(top), nodeCount: places.length, directed: true });
  const down = top.up === top.down ? up : reverseGraph(up);
  for (const side of new Set([up, down])) {
    for (let place = 0; place < places.length; place++) sortArcs(side, place);
  }
  return withTop(contraction, { places, core: top.core.fill(1), up, down });
}

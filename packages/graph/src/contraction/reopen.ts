import { allocateArcs, createGraph, type Graph, reverseGraph } from "../graph.js";
import { sharedArray } from "../memory.js";
import { type Contraction, sortArcs } from "./contraction.js";

export interface ArcList {
  from: number[];
  to: number[];
  cost: number[];
}

/** The old core, the given places, and every place that they climb to. */
export function widenCore(
  { core, up, down }: Contraction,
  places: ArrayLike<number>,
  placeCount = core.length,
): Uint8Array {
  const wider = sharedArray(Uint8Array, placeCount).fill(1, core.length);
  wider.set(core);
  const open: number[] = [];
  const sides = up === down ? [up] : [up, down];
  for (let i = 0; i < places.length; i++) {
    open.push(places[i]);
    for (let place = open.pop(); place !== undefined; place = open.pop()) {
      if (wider[place]) continue;
      wider[place] = 1;
      for (const { firstArc, head } of sides) {
        for (let arc = firstArc[place]; arc < firstArc[place + 1]; arc++) open.push(head[arc]);
      }
    }
  }
  return wider;
}

export function placesOf(core: Uint8Array): number[] {
  const places: number[] = [];
  for (let place = 0; place < core.length; place++) if (core[place]) places.push(place);
  return places;
}

/** The contraction's arcs between the places of a widened core, each once. */
export function arcsWithin({ core, up, down }: Contraction, places: number[]): ArcList {
  const arcs: ArcList = { from: [], to: [], cost: [] };
  for (const place of places) {
    if (place >= core.length) continue;
    for (let arc = up.firstArc[place]; arc < up.firstArc[place + 1]; arc++) {
      arcs.from.push(place);
      arcs.to.push(up.head[arc]);
      arcs.cost.push(up.cost[arc]);
    }
    if (core[place]) continue;
    for (let arc = down.firstArc[place]; arc < down.firstArc[place + 1]; arc++) {
      arcs.from.push(down.head[arc]);
      arcs.to.push(place);
      arcs.cost.push(down.cost[arc]);
    }
  }
  return arcs;
}

/** `old` with the arcs of `places` replaced by those of `fresh`, whose node `i` is `places[i]`. */
function splice(old: Graph, fresh: Graph, places: number[], placeCount: number): Graph {
  const degrees = sharedArray(Uint32Array, placeCount + 1);
  for (let place = 0; place < old.nodeCount; place++) {
    degrees[place + 1] = old.firstArc[place + 1] - old.firstArc[place];
  }
  for (let i = 0; i < places.length; i++) {
    degrees[places[i] + 1] = fresh.firstArc[i + 1] - fresh.firstArc[i];
  }
  const graph = allocateArcs(degrees, true);
  const copyRun = (start: number, end: number): void => {
    if (start >= end || start >= old.nodeCount) return;
    const [from, to] = [old.firstArc[start], old.firstArc[Math.min(end, old.nodeCount)]];
    graph.head.set(old.head.subarray(from, to), graph.firstArc[start]);
    graph.cost.set(old.cost.subarray(from, to), graph.firstArc[start]);
  };
  let done = 0;
  for (let i = 0; i < places.length; i++) {
    copyRun(done, places[i]);
    done = places[i] + 1;
    let next = graph.firstArc[places[i]];
    for (let arc = fresh.firstArc[i]; arc < fresh.firstArc[i + 1]; arc++) {
      graph.head[next] = places[fresh.head[arc]];
      graph.cost[next++] = fresh.cost[arc];
    }
    sortArcs(graph, places[i]);
  }
  copyRun(done, placeCount);
  return graph;
}

/** The arcs as a graph whose node `i` is `places[i]`. */
export function coreGraph(places: number[], arcs: ArcList, placeCount: number): Graph {
  const index = new Uint32Array(placeCount);
  for (let i = 0; i < places.length; i++) index[places[i]] = i;
  return createGraph({
    nodeCount: Math.max(1, places.length),
    from: arcs.from.map((place) => index[place]),
    to: arcs.to.map((place) => index[place]),
    cost: arcs.cost,
    directed: true,
  });
}

/** The contraction with new arcs at `places`, from graphs whose node `i` is `places[i]`. */
export function withTop(
  old: Contraction,
  { core, places, up, down }: { core: Uint8Array; places: number[]; up: Graph; down: Graph },
): Contraction {
  const rising = splice(old.up, up, places, core.length);
  const falling = old.up === old.down ? rising : splice(old.down, down, places, core.length);
  return { nodeToPlace: old.nodeToPlace, core, up: rising, down: falling };
}

/** Brings the given places back into the core, where a search meets them all as it spreads. */
export function reopen(contraction: Contraction, wanted: ArrayLike<number>): Contraction {
  const core = widenCore(contraction, wanted);
  const places = placesOf(core);
  const up = coreGraph(places, arcsWithin(contraction, places), core.length);
  const down = contraction.up === contraction.down ? up : reverseGraph(up);
  return withTop(contraction, { core, places, up, down });
}

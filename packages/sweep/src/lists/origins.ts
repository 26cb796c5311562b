// The origins of a sweep, in the order in which they are cut into tiles.
import { Dijkstra, type Graph, sharedArray } from "@hierx/graph";
import type { Contraction } from "../contraction/contraction.js";
import { SCOUTS } from "../kernel/contract.js";
import type { Layout } from "../layout/cluster.js";
import type { Stretch } from "../layout/split.js";
import { costsToward, wholeAscent } from "./ascent.js";
import { countOf, gather } from "./masks.js";

export interface Origins {
  readonly nodes: Uint32Array;
  readonly places: Uint32Array;
  readonly seam: Uint8Array;
  /** Those from here on cannot reach the bulk of the network, and share no tile with the rest. */
  readonly firstStray: number;
  /** Two for each origin: the first and the last origin that a link joins its surroundings to. */
  readonly joins?: Uint32Array;
}

/** By node: 1 where it cannot reach the most important place. Absent if all can. */
function straysOf(contraction: Contraction): Uint8Array | undefined {
  const backward = new Dijkstra(contraction.down);
  backward.start(0);
  while (backward.next() >= 0);
  const costs = costsToward(wholeAscent(contraction), backward);
  if (!costs.includes(Infinity)) return undefined;
  const { nodeToPlace } = contraction;
  const strays = new Uint8Array(nodeToPlace.length);
  for (let node = 0; node < strays.length; node++)
    strays[node] = +(costs[nodeToPlace[node]] === Infinity);
  return strays;
}

/** `indexOf` has for each node the origin that it is, or follows; `firstStray` parts the kinds. */
function joinsOf(graph: Graph, indexOf: Uint32Array, count: number, firstStray: number) {
  const { firstArc, head } = graph;
  const joins = sharedArray(Uint32Array, 2 * count);
  for (let i = 0; i < count; i++) joins[2 * i] = joins[2 * i + 1] = i;
  for (let node = 0; node < graph.nodeCount; node++) {
    for (let arc = firstArc[node], end = firstArc[node + 1]; arc < end; arc++) {
      const low = Math.min(indexOf[node], indexOf[head[arc]]);
      const high = Math.max(indexOf[node], indexOf[head[arc]]);
      if (low < firstStray !== high < firstStray) continue;
      joins[2 * high] = Math.min(joins[2 * high], low);
      joins[2 * low + 1] = Math.max(joins[2 * low + 1], high);
    }
  }
  return joins;
}

/** `inTiles` prepares them for surveys. With `graph`, the rims of their tiles can be found too. */
export function orderOrigins(
  { layout, contraction }: { layout: Layout; contraction: Contraction },
  isOrigin: Uint8Array,
  { inTiles, graph }: { inTiles: boolean; graph?: Graph },
): Origins {
  const { positionToNode } = layout;
  const { nodeToPlace } = contraction;
  const strays = inTiles ? straysOf(contraction) : undefined;
  const count = countOf(isOrigin);
  const firstStray = strays
    ? count - countOf(isOrigin.map((is, node) => is & strays[node]))
    : count;
  const nodes = new Uint32Array(count);
  const places = sharedArray(Uint32Array, count);
  const seam = sharedArray(Uint8Array, count);
  const indexOf = new Uint32Array(graph ? isOrigin.length : 0);
  for (const kind of strays ? [0, 1] : [0]) {
    const first = kind * firstStray;
    for (let at = 0, next = first, highest = 0; at < positionToNode.length; at++) {
      const node = positionToNode[at];
      if (layout.seam[at] > highest) highest = layout.seam[at];
      if (strays && strays[node] !== kind) continue;
      if (isOrigin[node]) {
        nodes[next] = node;
        seam[next++] = highest;
        highest = 0;
      }
      if (graph) indexOf[node] = Math.min(count - 1, Math.max(next - 1, first));
    }
  }
  gather(nodeToPlace, nodes, places);
  const joins = graph && joinsOf(graph, indexOf, count, firstStray);
  return { nodes, places, seam, firstStray, joins };
}

/** The origin of a tile that was contracted last, which main roads lead to. */
export function centreOf({ places }: Pick<Origins, "places">, { first, end }: Stretch): number {
  let centre = first;
  for (let i = first + 1; i < end; i++) if (places[i] < places[centre]) centre = i;
  return centre;
}

/**
 * Origins on a tile's rim, evenly spread. Every way out passes the rim, so that is where the routes
 * to a far place differ most. Lanes that are left over go to the inside. `missed` is the share of
 * the rim that has no scout.
 */
export function rimOf(
  joins: Uint32Array,
  { first, end }: Stretch,
): { scouts: number[]; missed: number } {
  const rim: number[] = [];
  for (let i = first; i < end; i++) {
    if (joins[2 * i] < first || joins[2 * i + 1] >= end) rim.push(i);
  }
  const wanted = SCOUTS - 2;
  const spread = (count: number, among: number): number[] =>
    Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * among) / count));
  if (rim.length >= wanted) {
    return {
      scouts: spread(wanted, rim.length).map((i) => rim[i]),
      missed: 1 - wanted / rim.length,
    };
  }
  const inside = spread(wanted - rim.length, end - first).map((i) => first + i);
  return { scouts: [...rim, ...inside], missed: 0 };
}

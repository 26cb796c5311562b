import { rangeOf } from "@hierx/geodata/internal/base";
import { METRES_PER_DEGREE } from "../network/distance.js";
import { markScraps } from "../network/scraps.js";
import { type LocatedNetwork, nominalMetre } from "./surface.js";
import type { Targets } from "./target-index.js";

/** The numbers below `count` that pass the test. */
export function numbersWhere(count: number, test: (index: number) => boolean): Uint32Array {
  const numbers = new Uint32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) if (test(index)) numbers[length++] = index;
  return numbers.subarray(0, length);
}

/** A plane laid on the equator, where a degree is as wide as it is high. */
function onGlobe(network: LocatedNetwork): LocatedNetwork {
  const { kind, x, y } = network.coordinates;
  if (kind === "lonlat") return network;
  const [[west, east], [south, north]] = [rangeOf(x), rangeOf(y)];
  const extent = Math.max(east - west, north - south);
  const scale = Math.min(1 / (nominalMetre(network) * METRES_PER_DEGREE), 60 / extent);
  const moved = (values: Float64Array, low: number, high: number): Float64Array => {
    const degrees = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) degrees[i] = (values[i] - (low + high) / 2) * scale;
    return degrees;
  };
  const place = (points: { x: Float64Array; y: Float64Array }) => ({
    x: moved(points.x, west, east),
    y: moved(points.y, south, north),
  });
  const { geometry } = network.edges;
  return {
    ...network,
    coordinates: { kind: "lonlat", ...place({ x, y }) },
    edges: { ...network.edges, geometry: geometry && { ...geometry, ...place(geometry) } },
  };
}

const barredByNetwork = new WeakMap<LocatedNetwork, Uint8Array>();

/** 1 for each edge that attracts no point. A reader that sets `noSnap` has marked the scraps. */
export function barredEdges(network: LocatedNetwork): Uint8Array {
  const { noSnap, from } = network.edges;
  const barred =
    noSnap ??
    barredByNetwork.get(network) ??
    markScraps(onGlobe(network)).network.edges.noSnap ??
    new Uint8Array(from.length);
  barredByNetwork.set(network, barred);
  return barred;
}

export function isOpen({ edges }: LocatedNetwork, edge: number): boolean {
  return edges.cost[edge] < Infinity || (edges.reverseCost?.[edge] ?? Infinity) < Infinity;
}

/** Open edges that are not barred. Where that leaves nothing, others, and a warning that says so. */
export function snappableEdges(network: LocatedNetwork): {
  edges: Uint32Array;
  warnings: string[];
} {
  const barred = barredEdges(network);
  const edges = numbersWhere(barred.length, (edge) => !barred[edge] && isOpen(network, edge));
  if (edges.length > 0 || barred.length === 0) return { edges, warnings: [] };
  const open = numbersWhere(barred.length, (edge) => isOpen(network, edge));
  if (open.length === 0) {
    const warning =
      "Every edge of the network is closed, so points snap to closed edges and reach nothing beyond their ends.";
    return { edges: numbersWhere(barred.length, () => true), warnings: [warning] };
  }
  // The marks tell nothing now, but a scrap would still trap whoever lives by it.
  const unmarked = { ...network, edges: { ...network.edges, noSnap: undefined } };
  const scraps = barredEdges(unmarked);
  const sound = open.filter((edge) => !scraps[edge]);
  const warning =
    "Every open edge of the network is marked as one that no point may snap to (a motorway, bridge, tunnel or ferry), so points snap to such edges; check those marks in its file.";
  return { edges: sound.length > 0 ? sound : open, warnings: [warning] };
}

/** 1 for each node at an end of one of the edges, or of any edge. */
export function endsOf(network: LocatedNetwork, edges?: Targets["edges"]): Uint8Array {
  const { from, to } = network.edges;
  const isEnd = new Uint8Array(network.nodeCount);
  for (let i = 0; i < (edges ?? from).length; i++) {
    const edge = edges ? edges[i] : i;
    isEnd[from[edge]] = isEnd[to[edge]] = 1;
  }
  return isEnd;
}

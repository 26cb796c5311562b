import type { NetworkEdges } from "../network/network.js";
import { EdgeLines } from "../snap/edge-lines.js";
import type { Snapped } from "../snap/snapper.js";
import type { LocatedNetwork } from "../snap/surface.js";
import { freshIds, NewEdges, withNodes } from "./extend.js";

interface Cut {
  fraction: number;
  node: number;
}

/** Pairs up one-way edges that are the two directions of one street, both ways round. */
function twinsOf(network: LocatedNetwork, cutEdges: Iterable<number>): Map<number, number> {
  const twins = new Map<number, number>();
  if (!network.directed) return twins;
  const { from, to, reverseCost } = network.edges;
  const isOneWay = (edge: number): boolean => (reverseCost?.[edge] ?? Infinity) === Infinity;
  const isEnd = new Uint8Array(network.nodeCount);
  for (const edge of cutEdges) if (isOneWay(edge)) isEnd[from[edge]] = isEnd[to[edge]] = 1;
  const lines = new EdgeLines(network);
  const unpaired = new Map<number, number[]>();
  for (let edge = 0; edge < from.length; edge++) {
    if (!isEnd[from[edge]] || !isEnd[to[edge]] || !isOneWay(edge)) continue;
    const length = lines.length(edge);
    const twin = unpaired
      .get(to[edge])
      ?.find(
        (other) =>
          to[other] === from[edge] &&
          !twins.has(other) &&
          Math.abs(lines.length(other) - length) <= 1e-9 * length,
      );
    if (twin === undefined) unpaired.set(from[edge], [...(unpaired.get(from[edge]) ?? []), edge]);
    else twins.set(edge, twin).set(twin, edge);
  }
  return twins;
}

/** Where each cut falls: its position, and how many of the edge's bends come before it. */
function locateCuts(lines: EdgeLines, edge: number, cuts: Cut[]) {
  const total = lines.length(edge);
  const last = lines.segments(edge) - 1;
  let [segment, before] = [0, 0];
  return cuts.map(({ fraction }) => {
    while (segment < last && before + lines.segmentLength(edge, segment) < fraction * total) {
      before += lines.segmentLength(edge, segment++);
    }
    const along = Math.min(
      1,
      (fraction * total - before) / lines.segmentLength(edge, segment) || 0,
    );
    return {
      x: lines.xAt(edge, segment, along),
      y: lines.yAt(edge, segment, along),
      bends: segment,
    };
  });
}

/** Leaves each edge of `kept` only that many of its bends. */
function trimmed(geometry: NonNullable<NetworkEdges["geometry"]>, kept: Map<number, number>) {
  const { x, y } = geometry;
  const first = new Uint32Array(geometry.first.length);
  const runs: [number, number][] = [];
  let [start, dropped, done] = [0, 0, 0];
  const shiftUpTo = (end: number): void => {
    for (; done < end; done++) first[done] = geometry.first[done] - dropped;
  };
  for (const edge of Uint32Array.from(kept.keys()).sort()) {
    shiftUpTo(edge + 1);
    const end = geometry.first[edge] + (kept.get(edge) ?? 0);
    runs.push([start, end]);
    start = geometry.first[edge + 1];
    dropped += start - end;
  }
  shiftUpTo(first.length);
  runs.push([start, x.length]);
  const packed = (values: Float64Array): Float64Array => {
    const result = new Float64Array(values.length - dropped);
    let at = 0;
    for (const [from, to] of runs) {
      result.set(values.subarray(from, to), at);
      at += to - from;
    }
    return result;
  };
  return { first, x: packed(x), y: packed(y) };
}

/** Numbers a new node for each distinct place inside an edge. */
function planCuts(network: LocatedNetwork, places: Omit<Snapped, "distance">) {
  const { edge, fraction, from, to } = places;
  const nodes = from.map((node, i) => (fraction[i] === 1 ? to[i] : node));
  const inside = [...edge.keys()].filter((i) => fraction[i] > 0 && fraction[i] < 1);
  const twins = twinsOf(
    network,
    inside.map((i) => edge[i]),
  );
  const wanted = inside.map((i) => {
    const twin = twins.get(edge[i]) ?? Infinity;
    return twin < edge[i]
      ? { i, edge: twin, fraction: 1 - fraction[i] }
      : { i, edge: edge[i], fraction: fraction[i] };
  });
  wanted.sort((a, b) => a.edge - b.edge || a.fraction - b.fraction);
  const cuts = new Map<number, Cut[]>();
  let { nodeCount } = network;
  for (const place of wanted) {
    const onEdge = cuts.get(place.edge) ?? [];
    cuts.set(place.edge, onEdge);
    if (onEdge.at(-1)?.fraction !== place.fraction) {
      onEdge.push({ fraction: place.fraction, node: nodeCount++ });
    }
    nodes[place.i] = nodeCount - 1;
  }
  for (const [cutEdge, onEdge] of [...cuts]) {
    const twin = twins.get(cutEdge);
    if (twin === undefined) continue;
    cuts.set(
      twin,
      onEdge.map(({ fraction, node }) => ({ fraction: 1 - fraction, node })).reverse(),
    );
  }
  return { nodes, cuts, added: nodeCount - network.nodeCount };
}

/**
 * Makes each snapped place a node, or -1 where it snapped to nothing. A cut edge keeps its number
 * for its first part, and its cost is shared by length, so no path changes its cost.
 */
export function splitEdges(
  network: LocatedNetwork,
  places: Omit<Snapped, "distance">,
): { network: LocatedNetwork; nodes: Int32Array } {
  const { nodes, cuts, added } = planCuts(network, places);
  if (added === 0) return { network, nodes };
  const { to, cost, reverseCost, wayIds, noSnap } = network.edges;
  const share = (whole: number, part: number): number => (whole < Infinity ? whole * part : whole);
  const lines = new EdgeLines(network);
  const [x, y] = [new Float64Array(added), new Float64Array(added)];
  const parts = new NewEdges();
  const keptBends = new Map<number, number>();
  for (const [edge, onEdge] of cuts) {
    const spots = locateCuts(lines, edge, onEdge);
    keptBends.set(edge, spots[0].bends);
    onEdge.forEach(({ fraction, node }, i) => {
      x[node - network.nodeCount] = spots[i].x;
      y[node - network.nodeCount] = spots[i].y;
      const lastBend = spots[i + 1]?.bends ?? lines.segments(edge) - 1;
      for (let vertex = spots[i].bends + 1; vertex <= lastBend; vertex++) {
        parts.addPoint(lines.x(edge, vertex), lines.y(edge, vertex));
      }
      const part = (onEdge[i + 1]?.fraction ?? 1) - fraction;
      parts.addEdge({
        from: node,
        to: onEdge[i + 1]?.node ?? to[edge],
        forward: share(cost[edge], part),
        backward: share(reverseCost?.[edge] ?? Infinity, part),
        wayId: wayIds?.[edge],
        noSnap: Boolean(noSnap?.[edge]),
      });
    });
  }
  const split = parts.appendTo(withNodes(network, { ids: freshIds(network.ids, added), x, y }));
  const { edges } = split;
  for (const [edge, [{ fraction, node }]] of cuts) {
    edges.to[edge] = node;
    edges.cost[edge] = share(cost[edge], fraction);
    if (edges.reverseCost) edges.reverseCost[edge] = share(edges.reverseCost[edge], fraction);
  }
  if (edges.geometry) edges.geometry = trimmed(edges.geometry, keptBends);
  return { network: split, nodes };
}

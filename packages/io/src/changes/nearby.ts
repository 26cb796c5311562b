import { EdgeLines } from "../snap/edge-lines.js";
import { rangeOf } from "../snap/spatial-order.js";
import { type LocatedNetwork, surfaceOf } from "../snap/surface.js";
import { TargetIndex } from "../snap/target-index.js";
import { numbersWhere } from "../snap/targets.js";
import type { Position } from "./change.js";

/** West, south, east and north of everything within `reach` of the positions. */
export function boxAround(
  network: LocatedNetwork,
  positions: readonly Position[],
  reach: number,
): number[] {
  const { across, stretch, unit } = surfaceOf(network.coordinates);
  const origin = positions[0][0];
  const [west, east] = rangeOf(positions.map(([x]) => origin + across(x - origin)));
  const [south, north] = rangeOf(positions.map(([, y]) => y));
  const high = reach / unit;
  const wide = high / Math.min(stretch(south), stretch(north));
  return [west - wide, south - high, east + wide, north + high];
}

/**
 * An index of the edges that pass the test and may come within `reach` of the positions. A scenario
 * is mostly local, and one pass over a country's edges takes a small part of the time to index them.
 */
export function indexNearby(
  network: LocatedNetwork,
  { positions, reach }: { positions: readonly Position[]; reach: number },
  test: (edge: number) => boolean,
): TargetIndex {
  const [west, south, east, north] = boxAround(network, positions, reach);
  const { across } = new EdgeLines(network).surface;
  const [middle, half] = [(west + east) / 2, (east - west) / 2];
  // One bit for each side of the box that a point lies beyond: a line whose points share a bit misses it.
  const beyond = (x: number, y: number): number => {
    const dx = across(x - middle);
    return (dx < -half ? 1 : dx > half ? 2 : 0) | (y < south ? 4 : y > north ? 8 : 0);
  };
  const { x, y } = network.coordinates;
  const { from, to, geometry } = network.edges;
  const sides = new Uint8Array(network.nodeCount);
  for (let node = 0; node < sides.length; node++) sides[node] = beyond(x[node], y[node]);
  const edges = numbersWhere(from.length, (edge) => {
    let shared = sides[from[edge]] & sides[to[edge]];
    if (geometry) {
      for (let at = geometry.first[edge]; shared && at < geometry.first[edge + 1]; at++) {
        shared &= beyond(geometry.x[at], geometry.y[at]);
      }
    }
    return shared === 0 && test(edge);
  });
  return new TargetIndex(network, { edges, nodes: [] });
}

import { rangeOf } from "@hierx/geodata/internal/base";
import { type LocatedNetwork, type Surface, surfaceOf } from "../snap/surface.js";
import { TargetIndex } from "../snap/target-index.js";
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

/** One bit for each side of a box that a point lies beyond: a line whose points share a bit misses it. */
class Sides {
  private readonly middle: number;
  private readonly half: number;
  private readonly south: number;
  private readonly north: number;

  constructor(
    [west, south, east, north]: number[],
    private readonly surface: Surface,
  ) {
    this.middle = (west + east) / 2;
    this.half = (east - west) / 2;
    this.south = south;
    this.north = north;
  }

  beyond(x: number, y: number): number {
    const dx = this.surface.across(x - this.middle);
    return (
      (dx < -this.half ? 1 : dx > this.half ? 2 : 0) | (y < this.south ? 4 : y > this.north ? 8 : 0)
    );
  }
}

interface Surroundings {
  positions: readonly Position[];
  reach: number;
}

/** The edges that may come within `reach` of the positions. */
export function edgesNearby(network: LocatedNetwork, { positions, reach }: Surroundings): number[] {
  const { coordinates, edges } = network;
  const box = new Sides(boxAround(network, positions, reach), surfaceOf(coordinates));
  const { x, y } = coordinates;
  const { from, to, geometry } = edges;
  const sides = new Uint8Array(x.length);
  for (let node = 0; node < sides.length; node++) sides[node] = box.beyond(x[node], y[node]);
  const near: number[] = [];
  for (let edge = 0; edge < from.length; edge++) {
    let shared = sides[from[edge]] & sides[to[edge]];
    if (geometry) {
      for (let at = geometry.first[edge]; at < geometry.first[edge + 1]; at++) {
        shared &= box.beyond(geometry.x[at], geometry.y[at]);
      }
    }
    if (shared === 0) near.push(edge);
  }
  return near;
}

/**
 * An index of the nearby edges that pass the test. A scenario is mostly local, and one pass over a
 * country's edges takes a small part of the time to index them all.
 */
export function indexNearby(
  network: LocatedNetwork,
  around: Surroundings,
  test: (edge: number) => boolean,
): TargetIndex {
  return new TargetIndex(network, { edges: edgesNearby(network, around).filter(test), nodes: [] });
}

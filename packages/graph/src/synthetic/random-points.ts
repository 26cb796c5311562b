import { seededRandom } from "../random.js";
import { checkCount, checkLength, type SyntheticNetwork } from "./network.js";
import { Parts, PointSet } from "./points.js";

export interface RandomNetworkOptions {
  nodeCount: number;
  /** Side of the square. Default 5,000 √n, which keeps the density the same at every size. */
  extent?: number;
  /** Points at most this far apart are joined. Default 15,000. */
  radius?: number;
  seed?: number;
}

type Pair = [from: number, to: number];

/** The shortest links that leave one component: Kruskal's algorithm in widening rounds. */
function connectingLinks(points: PointSet, parts: Parts, firstReach: number): Pair[] {
  const links: Pair[] = [];
  for (let reach = firstReach; parts.count > 1; reach *= 2) {
    const mainland = parts.largest();
    const candidates: Pair[] = [];
    for (let a = 0; a < points.count; a++) {
      if (parts.of(a) === mainland) continue;
      for (const b of points.within(points.x[a], points.y[a], reach)) {
        if (parts.of(a) !== parts.of(b)) candidates.push([a, b]);
      }
    }
    candidates.sort((first, second) => points.distance(...first) - points.distance(...second));
    for (const pair of candidates) if (parts.join(...pair)) links.push(pair);
  }
  return links;
}

/**
 * The paper's random spatial network: uniform points on a square, joined within a radius at their
 * Euclidean distance, then made connected by the shortest links that do so.
 */
export function randomNetwork(options: RandomNetworkOptions): SyntheticNetwork {
  const { nodeCount, extent = 5000 * Math.sqrt(nodeCount), radius = 15_000, seed = 1 } = options;
  checkCount("A random network's node count", nodeCount);
  checkLength("A random network's extent", extent);
  checkLength("A random network's radius", radius);
  const random = seededRandom(seed);
  const cellSize = Math.max(radius, extent / Math.sqrt(nodeCount));
  const points = new PointSet(cellSize);
  for (let node = 0; node < nodeCount; node++) points.add(extent * random(), extent * random());

  const from: number[] = [];
  const to: number[] = [];
  const parts = new Parts(nodeCount);
  for (let a = 0; a < nodeCount; a++) {
    for (const b of points.within(points.x[a], points.y[a], radius)) {
      if (b <= a) continue;
      from.push(a);
      to.push(b);
      parts.join(a, b);
    }
  }
  for (const [a, b] of connectingLinks(points, parts, 2 * cellSize)) {
    from.push(a);
    to.push(b);
  }
  return {
    nodeCount,
    from: Uint32Array.from(from),
    to: Uint32Array.from(to),
    cost: Float64Array.from(from, (a, edge) => points.distance(a, to[edge])),
    x: Float64Array.from(points.x),
    y: Float64Array.from(points.y),
  };
}

import { allocateArcs, type Graph, reverseGraph } from "./graph.js";
import { sharedArray } from "./memory.js";

const PATCH_SIZE = 128;
const GRID_BITS = 15;

/** Grows small breadth-first patches, each starting on the rim of a recent one. */
function patchOrder(graph: Graph): Uint32Array {
  const { nodeCount } = graph;
  const sides = graph.directed ? [graph, reverseGraph(graph)] : [graph];
  const order = sharedArray(Uint32Array, nodeCount);
  const placed = new Uint8Array(nodeCount);
  const rim: number[] = [];
  for (let count = 0, unseen = 0; count < nodeCount; ) {
    const seed = rim.pop() ?? unseen++;
    if (placed[seed]) continue;
    const limit = count + PATCH_SIZE;
    placed[seed] = 1;
    order[count] = seed;
    for (let next = count++; next < count; next++) {
      const node = order[next];
      for (let side = 0; side < sides.length; side++) {
        const { firstArc, head } = sides[side];
        for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
          const neighbour = head[arc];
          if (placed[neighbour]) continue;
          if (count >= limit) rim.push(neighbour);
          else {
            placed[neighbour] = 1;
            order[count++] = neighbour;
          }
        }
      }
    }
  }
  return order;
}

function spreadBits(value: number): number {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** Along a Z-shaped curve, by two passes of a radix sort. */
function curveOrder(axes: ArrayLike<number>[], nodeCount: number): Uint32Array {
  const buckets = 1 << GRID_BITS;
  const keys = new Int32Array(nodeCount);
  for (const [axis, values] of axes.entries()) {
    let low = Infinity;
    let high = -Infinity;
    for (let node = 0; node < nodeCount; node++) {
      if (values[node] < low) low = values[node];
      if (values[node] > high) high = values[node];
    }
    const scale = (buckets - 1) / (high - low);
    for (let node = 0; node < nodeCount; node++) {
      keys[node] |= spreadBits(((values[node] - low) * scale) | 0) << axis;
    }
  }
  let order: Uint32Array | undefined;
  for (const shift of [0, GRID_BITS]) {
    const next = new Uint32Array(buckets + 1);
    for (let node = 0; node < nodeCount; node++) next[((keys[node] >> shift) % buckets) + 1]++;
    for (let bucket = 0; bucket < buckets; bucket++) next[bucket + 1] += next[bucket];
    const sorted = sharedArray(Uint32Array, nodeCount);
    for (let i = 0; i < nodeCount; i++) {
      const node = order ? order[i] : i;
      sorted[next[(keys[node] >> shift) % buckets]++] = node;
    }
    order = sorted;
  }
  return order as Uint32Array;
}

export interface Renumbered {
  graph: Graph;
  newToOld: Uint32Array;
  oldToNew: Uint32Array;
}

/** The same graph with neighbours close in memory, which makes searches several times faster. */
export function renumberForLocality(
  graph: Graph,
  options: { coordinates?: { x: ArrayLike<number>; y: ArrayLike<number> } } = {},
): Renumbered {
  const { nodeCount, firstArc, head, cost } = graph;
  const { coordinates } = options;
  const newToOld = coordinates
    ? curveOrder([coordinates.x, coordinates.y], nodeCount)
    : patchOrder(graph);
  const oldToNew = sharedArray(Uint32Array, nodeCount);
  const degrees = sharedArray(Uint32Array, nodeCount + 1);
  for (let node = 0; node < nodeCount; node++) {
    const old = newToOld[node];
    oldToNew[old] = node;
    degrees[node + 1] = firstArc[old + 1] - firstArc[old];
  }
  const renumbered = allocateArcs(degrees, graph.directed);
  for (let node = 0, next = 0; node < nodeCount; node++) {
    const old = newToOld[node];
    for (let arc = firstArc[old]; arc < firstArc[old + 1]; arc++) {
      renumbered.head[next] = oldToNew[head[arc]];
      renumbered.cost[next++] = cost[arc];
    }
  }
  return { graph: renumbered, newToOld, oldToNew };
}

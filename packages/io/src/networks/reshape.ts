import { InputError } from "@hierx/graph";
import type { Network, NetworkEdges } from "../network/network.js";
import { emptyClip, type Region } from "../network/region.js";

/** Each edge gets the cheaper of its two directions. */
export function dropOneWayRules(network: Network): Network {
  if (!network.directed) return network;
  const { reverseCost, ...edges } = network.edges;
  if (reverseCost) edges.cost = edges.cost.map((cost, edge) => Math.min(cost, reverseCost[edge]));
  return { ...network, directed: false, edges };
}

function pick<T extends Float64Array | Uint32Array | Uint8Array>(values: T, at: Uint32Array): T {
  const picked = values.slice(0, at.length) as T;
  for (let i = 0; i < at.length; i++) picked[i] = values[at[i]];
  return picked;
}

function indicesWhere(count: number, test: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[found++] = index;
  return indices.subarray(0, found);
}

function pickEdges(edges: NetworkEdges, kept: Uint32Array, oldToNew: Int32Array): NetworkEdges {
  const { geometry, reverseCost, wayIds, noSnap } = edges;
  const picked: NetworkEdges = {
    from: pick(edges.from, kept).map((node) => oldToNew[node]),
    to: pick(edges.to, kept).map((node) => oldToNew[node]),
    cost: pick(edges.cost, kept),
  };
  if (reverseCost) picked.reverseCost = pick(reverseCost, kept);
  if (wayIds) picked.wayIds = pick(wayIds, kept);
  if (noSnap) picked.noSnap = pick(noSnap, kept);
  if (geometry) {
    const first = new Uint32Array(kept.length + 1);
    const points = new Uint32Array(geometry.x.length);
    for (const [i, edge] of kept.entries()) {
      first[i + 1] = first[i];
      for (let at = geometry.first[edge]; at < geometry.first[edge + 1]; at++) {
        points[first[i + 1]++] = at;
      }
    }
    const used = points.subarray(0, first[kept.length]);
    picked.geometry = { first, x: pick(geometry.x, used), y: pick(geometry.y, used) };
  }
  return picked;
}

/** Keeps the nodes in the region, and the edges that have both ends there. */
export function clipNetwork(network: Network, region: Region, path: string): Network {
  const { coordinates, edges, ids } = network;
  if (!coordinates) {
    throw new InputError(`${path} has no coordinates to clip by; add them, or leave out \`clip\`.`);
  }
  const { kind, x, y } = coordinates;
  const nodes = indicesWhere(network.nodeCount, (node) => region.contains(x[node], y[node]));
  const oldToNew = new Int32Array(network.nodeCount).fill(-1);
  for (let node = 0; node < nodes.length; node++) oldToNew[nodes[node]] = node;
  const kept = indicesWhere(
    edges.from.length,
    (edge) => oldToNew[edges.from[edge]] >= 0 && oldToNew[edges.to[edge]] >= 0,
  );
  if (kept.length === 0) throw emptyClip(path, x[0], y[0]);
  return {
    ...network,
    nodeCount: nodes.length,
    ids: ids instanceof Float64Array ? pick(ids, nodes) : Array.from(nodes, (node) => ids[node]),
    coordinates: { kind, x: pick(x, nodes), y: pick(y, nodes) },
    columns: network.columns.map(({ name, values }) => ({ name, values: pick(values, nodes) })),
    edges: pickEdges(edges, kept, oldToNew),
  };
}

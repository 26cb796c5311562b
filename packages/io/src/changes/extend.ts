import type { Ids } from "@hierx/geodata";
import { integerId } from "@hierx/geodata/internal";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { Network, NetworkEdges } from "../network/network.js";

type Numbers = Float64Array | Uint32Array | Uint8Array;

/** A copy of `first`, or zeros, in `length` places, followed by `second`. */
function joined<T extends Numbers>(
  Type: new (length: number) => T,
  first: ArrayLike<number> | undefined,
  length: number,
  second: ArrayLike<number>,
): T {
  const all = new Type(length + second.length);
  if (first) all.set(first);
  all.set(second, length);
  return all;
}

/** Values of an earlier network's nodes, with 0 at the nodes added since. */
export function padded(values: ArrayLike<number>, nodeCount: number): Float64Array {
  const all = new Float64Array(nodeCount);
  all.set(values);
  return all;
}

/** Ids that no node has: negative numbers, as OSM editors give to new objects. */
export function freshIds(ids: Ids, count: number): Float64Array {
  let lowest = 0;
  for (let node = 0; node < ids.length; node++) {
    const id = ids[node];
    const number = typeof id === "number" ? id : id.startsWith("-") ? Number(id) : 0;
    if (number < lowest && number > -(2 ** 52)) lowest = Math.floor(number);
  }
  return Float64Array.from({ length: count }, (_, index) => lowest - 1 - index);
}

function joinedIds(ids: Ids, added: Ids): Ids {
  if (!(ids instanceof Float64Array)) return ids.concat(Array.from<unknown, string>(added, String));
  const numbers = added instanceof Float64Array ? added : added.map(integerId);
  if (!numbers.includes(Number.NaN)) return joined(Float64Array, ids, ids.length, numbers);
  const texts = new Array<string>(ids.length);
  for (let node = 0; node < ids.length; node++) texts[node] = String(ids[node]);
  return texts.concat(added as string[]);
}

/** `x` and `y` are ignored on a network without coordinates. */
export function withNodes<N extends Network>(
  network: N,
  { ids, x, y }: { ids: Ids; x: ArrayLike<number>; y: ArrayLike<number> },
): N {
  if (ids.length === 0) return network;
  const { coordinates, nodeCount: before } = network;
  const nodeCount = before + ids.length;
  return {
    ...network,
    nodeCount,
    ids: joinedIds(network.ids, ids),
    columns: network.columns.map(({ name, values }) => ({
      name,
      values: padded(values, nodeCount),
    })),
    ...(coordinates && {
      coordinates: {
        kind: coordinates.kind,
        x: joined(Float64Array, coordinates.x, before, x),
        y: joined(Float64Array, coordinates.y, before, y),
      },
    }),
  };
}

function joinedGeometry(old: NetworkEdges, added: NetworkEdges): NetworkEdges["geometry"] {
  const { geometry, from } = old;
  const points = geometry?.first[from.length] ?? 0;
  const ends = added.from.map((_, edge) => points + (added.geometry?.first[edge + 1] ?? 0));
  const first = joined(Uint32Array, geometry?.first, from.length + 1, ends);
  if (!added.geometry) return geometry && { ...geometry, first };
  return {
    first,
    x: joined(Float64Array, geometry?.x, points, added.geometry.x),
    y: joined(Float64Array, geometry?.y, points, added.geometry.y),
  };
}

/** Edges waiting to be appended to a network. An undirected one takes their forward costs. */
export class NewEdges extends EdgeBuilder {
  constructor() {
    super(true);
  }

  /** When any edge is added, the result's `from`, `to` and costs are copies, free to be edited. */
  appendTo<N extends Network>(network: N): N {
    if (this.count === 0) return network;
    const [old, added] = [network.edges, this.finish()];
    const count = old.from.length;
    const zeros = new Uint8Array(added.from.length);
    const edges: NetworkEdges = {
      ...old,
      from: joined(Uint32Array, old.from, count, added.from),
      to: joined(Uint32Array, old.to, count, added.to),
      cost: joined(Float64Array, old.cost, count, added.cost),
    };
    const back = added.reverseCost as Float64Array;
    if (network.directed && (old.reverseCost || back.some(Number.isFinite))) {
      edges.reverseCost = joined(Float64Array, old.reverseCost, count, back);
      if (!old.reverseCost) edges.reverseCost.fill(Infinity, 0, count);
    } else delete edges.reverseCost;
    if (old.wayIds) edges.wayIds = joined(Float64Array, old.wayIds, count, added.wayIds ?? zeros);
    if (old.noSnap) edges.noSnap = joined(Uint8Array, old.noSnap, count, added.noSnap ?? zeros);
    if (old.geometry || added.geometry) edges.geometry = joinedGeometry(old, added);
    return { ...network, edges };
  }
}

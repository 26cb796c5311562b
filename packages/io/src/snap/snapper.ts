import { rangeOf, spatialOrder } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { type LocatedNetwork, located, nominalMetre, surfaceOf } from "./surface.js";
import { TargetIndex } from "./target-index.js";
import { endsOf, numbersWhere, snappableEdges } from "./targets.js";

export interface SnapOptions {
  /** `edge`, the default, shares a point between the ends of its nearest edge, by position. */
  snap?: "edge" | "node";
  /** Metres, or the units of a plane. Default 1,600 m on streets, and in proportion on a plane. */
  maxSnap?: number;
  /** One value per node. Points then go to the nearest node where it is not 0. */
  zones?: ArrayLike<number>;
}

/** Point `i` belongs to node `from[i]` by `1 - fraction[i]` and to node `to[i]` by `fraction[i]`. */
export interface Snapped {
  /** -1 where nothing is within `maxSnap`. */
  from: Int32Array;
  to: Int32Array;
  fraction: Float64Array;
  /** -1 where the point went to a node, or nowhere. */
  edge: Int32Array;
  /** In a straight line to the network; `Infinity` beyond `maxSnap`. */
  distance: Float64Array;
}

export interface Snapper {
  readonly maxSnap: number;
  /** Says so if the network has none of the edges that points should go to. */
  readonly warnings?: readonly string[];
  /** Takes points in the network's coordinates. */
  snap(x: ArrayLike<number>, y: ArrayLike<number>): Snapped;
}

// Twenty minutes on foot: it reaches an outlying farm, but not the next town.
const MAX_SNAP_METRES = 1600;
const ISLAND_METRES = 500;

function snapInTurn(index: TargetIndex, x: Float64Array, y: Float64Array, reach: number): Snapped {
  const { lines, surface } = index;
  const { edges, coordinates } = index.network;
  const [from, to, edge] = [0, 0, 0].map(() => new Int32Array(x.length).fill(-1));
  const fraction = new Float64Array(x.length);
  const distance = new Float64Array(x.length).fill(Infinity);
  for (let point = 0; point < x.length; point++) {
    if (!index.find(x[point], y[point], reach)) continue;
    const { edge: found, segment, along, node } = index;
    const footX = found < 0 ? coordinates.x[node] : lines.xAt(found, segment, along);
    const footY = found < 0 ? coordinates.y[node] : lines.yAt(found, segment, along);
    distance[point] = surface.distance(x[point], y[point], footX, footY);
    edge[point] = found;
    from[point] = found < 0 ? node : edges.from[found];
    to[point] = found < 0 ? node : edges.to[found];
    if (found >= 0) fraction[point] = lines.fractionAt(found, segment, along);
  }
  return { from, to, fraction, edge, distance };
}

/** The values at these places. */
export function gathered(values: ArrayLike<number>, places: ArrayLike<number>): Float64Array {
  const result = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) result[i] = values[places[i]];
  return result;
}

export function snapPoints(
  index: TargetIndex,
  { x, y }: { x: ArrayLike<number>; y: ArrayLike<number> },
  reach: number,
): Snapped {
  // Neighbours in turn find the same part of the tree still in the cache.
  const order = spatialOrder(x, y);
  const snapped = snapInTurn(index, gathered(x, order), gathered(y, order), reach);
  const sorted = new Float64Array(order.length);
  for (const values of Object.values(snapped)) {
    sorted.set(values);
    for (let i = 0; i < order.length; i++) values[order[i]] = sorted[i];
  }
  return snapped;
}

const streetIndexes = new WeakMap<Network, TargetIndex>();

/** The edges that attract points, and nodes without edges that lie far enough off to be islands. */
export function streetIndex(network: LocatedNetwork): TargetIndex {
  const known = streetIndexes.get(network);
  if (known) return known;
  const { edges, warnings } = snappableEdges(network);
  let index = new TargetIndex(network, { edges, nodes: [], warnings });
  const hasEdge = endsOf(network);
  const { x, y } = network.coordinates;
  const near = ISLAND_METRES * nominalMetre(network);
  const nodes = numbersWhere(x.length, (v) => !hasEdge[v] && !index.find(x[v], y[v], near));
  if (nodes.length > 0) index = new TargetIndex(network, { edges, nodes, warnings });
  streetIndexes.set(network, index);
  return index;
}

function snappableNodes(network: LocatedNetwork): Uint32Array {
  const { edges, nodes } = streetIndex(network).targets;
  const isTarget = endsOf(network, edges);
  for (let i = 0; i < nodes.length; i++) isTarget[nodes[i]] = 1;
  return numbersWhere(network.nodeCount, (node) => isTarget[node] === 1);
}

/** How far apart `count` places would be if they were spread evenly over the network. */
function spacing({ coordinates }: LocatedNetwork, count: number): number {
  const { unit, stretch, across } = surfaceOf(coordinates);
  const [west, east] = rangeOf(coordinates.x.map((x) => across(x - coordinates.x[0])));
  const [south, north] = rangeOf(coordinates.y);
  const diagonal = Math.hypot((east - west) * stretch((south + north) / 2), north - south);
  return (unit * diagonal) / Math.sqrt(count);
}

export function defaultMaxSnap(source: Network, zones?: SnapOptions["zones"]): number {
  const network = located(source, "Points");
  const count = zones ? numbersWhere(network.nodeCount, (node) => zones[node] !== 0).length : 0;
  const betweenZones = count > 0 ? spacing(network, count) : 0;
  return Number(Math.max(MAX_SNAP_METRES * nominalMetre(network), betweenZones).toPrecision(2));
}

export function checkSnapOptions(network: Network, { snap, maxSnap, zones }: SnapOptions): void {
  if (snap !== undefined && snap !== "edge" && snap !== "node") {
    throw new InputError(`Points snap to an "edge" or a "node", but got "${snap}".`);
  }
  if (maxSnap !== undefined && !(typeof maxSnap === "number" && maxSnap >= 0)) {
    throw new InputError(`The largest snapping distance must be 0 or more, but got ${maxSnap}.`);
  }
  if (zones && zones.length !== network.nodeCount) {
    throw new InputError(
      `The zones need one value for each of the ${network.nodeCount} nodes, but have ${zones.length}.`,
    );
  }
}

/** Indexes the network for snapping. The index of its edges is built once and then shared. */
export function createSnapper(source: Network, options: SnapOptions = {}): Snapper {
  checkSnapOptions(source, options);
  const network = located(source, "Points");
  const { zones } = options;
  const zoneNodes = zones && numbersWhere(network.nodeCount, (node) => zones[node] !== 0);
  const nodes = zoneNodes ?? (options.snap === "node" ? snappableNodes(network) : undefined);
  const index = nodes ? new TargetIndex(network, { edges: [], nodes }) : streetIndex(network);
  const maxSnap = options.maxSnap ?? defaultMaxSnap(network, zones);
  return {
    maxSnap,
    warnings: zones ? [] : streetIndex(network).targets.warnings,
    snap(x, y) {
      if (x.length !== y.length) {
        throw new InputError(`Points need as many x as y, but got ${x.length} and ${y.length}.`);
      }
      return snapPoints(index, { x, y }, maxSnap);
    },
  };
}

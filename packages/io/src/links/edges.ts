import type { Coordinates, Geometries } from "@hierx/geodata";
import { distanceOn } from "../network/distance.js";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { Network, NetworkEdges } from "../network/network.js";
import { OSM_CREDIT } from "../osm/objects.js";
import type { Drawing, Links } from "./links.js";
import type { PricedLinks } from "./price.js";

type Ends = Pick<Links, "from" | "to">;

/** Adds the points between a row's ends, in order from its start. */
export type Bends = (row: number, builder: EdgeBuilder) => void;

const pointsOf = (
  { firstPart, firstPoint }: Geometries,
  row: number,
): [first: number, last: number] => [
  firstPoint[firstPart[row]],
  firstPoint[firstPart[row + 1]] - 1,
];

/** Along each link's shape, or else straight between its nodes. */
export function drawingOf({ from, to }: Ends, nodes: Coordinates, shapes?: Geometries): Drawing {
  const distance = distanceOn(nodes.kind);
  function lengthOf(row: number): number {
    if (!shapes?.types[row]) {
      return distance(nodes.x[from[row]], nodes.y[from[row]], nodes.x[to[row]], nodes.y[to[row]]);
    }
    const { x, y } = shapes;
    const [first, last] = pointsOf(shapes, row);
    let length = 0;
    for (let at = first; at < last; at++) length += distance(x[at], y[at], x[at + 1], y[at + 1]);
    return length;
  }
  return { lengthOf, inMetres: nodes.kind === "lonlat", hasShapes: shapes !== undefined };
}

/** Files draw a link from either of its ends. */
export function bendsOf({ from, to }: Ends, nodes: Coordinates, shapes: Geometries): Bends {
  const gap = (point: number, node: number): number =>
    Math.hypot(shapes.x[point] - nodes.x[node], shapes.y[point] - nodes.y[node]);
  return (row, builder) => {
    const [first, last] = pointsOf(shapes, row);
    if (last - first < 2) return;
    const isTurned =
      gap(last, from[row]) + gap(first, to[row]) < gap(first, from[row]) + gap(last, to[row]);
    for (let step = 1; step < last - first; step++) {
      const point = isTurned ? last - step : first + step;
      builder.addPoint(shapes.x[point], shapes.y[point]);
    }
  };
}

/** An edge for each row that is open. */
export function edgesOf({ from, to }: Ends, priced: PricedLinks, bends?: Bends): NetworkEdges {
  const { forward, backward, directed, wayIds, noSnap } = priced;
  if (!bends && !forward.includes(Infinity)) {
    // The usual large table, whose columns serve as they are.
    const isLone = backward === forward || directed;
    const cost = isLone ? forward : forward.map((value, row) => Math.min(value, backward[row]));
    const edges: NetworkEdges = { from, to, cost };
    if (directed && backward.some((value) => value < Infinity))
      edges.reverseCost = backward.slice();
    if (wayIds) edges.wayIds = wayIds;
    if (noSnap?.includes(1)) edges.noSnap = noSnap;
    return edges;
  }
  const builder = new EdgeBuilder(directed);
  for (let row = 0; row < forward.length; row++) {
    if (forward[row] === Infinity && backward[row] === Infinity) continue;
    bends?.(row, builder);
    builder.addEdge({
      from: from[row],
      to: to[row],
      forward: forward[row],
      backward: backward[row],
      wayId: wayIds?.[row],
      noSnap: noSnap?.[row] === 1,
    });
  }
  return builder.finish();
}

export interface NodeSet extends Pick<Network, "ids" | "coordinates" | "columns" | "inventedIds"> {
  /** Where the nodes and their positions came from. */
  source: string;
}

export function networkOf(nodes: NodeSet, priced: PricedLinks, edges: NetworkEdges): Network {
  const { ids, coordinates, columns, inventedIds } = nodes;
  const { directed, costUnit, source, directionSource } = priced;
  const reading = { costs: source, directions: directionSource, nodes: nodes.source };
  const network: Network = {
    nodeCount: ids.length,
    directed,
    costUnit,
    ids,
    columns,
    edges,
    reading,
  };
  if (coordinates) network.coordinates = coordinates;
  if (inventedIds) network.inventedIds = true;
  if (priced.isFromOsm) network.attribution = OSM_CREDIT;
  return network;
}

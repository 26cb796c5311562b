import { InputError, sharedArray } from "@hierx/graph";
import type { Coordinates, Network } from "@hierx/io";
import {
  type Box,
  EQUATOR_METRES,
  LONLAT,
  type Point,
  type Projection,
  worldX,
  worldY,
} from "./projection.js";
import { positiveMedian, sortedSample } from "./sample.js";
import { BLOCK, MAX_ZOOM, type Streets } from "./streets.js";
import { DETAIL_LIMIT } from "./style.js";

/** Speeds, as multiples of the median, from which a road is drawn wider. */
const RANK_SPEEDS = [1.45, 2.3];

export function requireCoordinates(network: Network): Coordinates {
  if (network.coordinates) return network.coordinates;
  throw new InputError(
    "This network has no coordinates, so it cannot be drawn; give its nodes lon,lat or x,y.",
  );
}

/** Projects and sorts a network's edges for drawing. Those with an unplaced end are left out. */
export function indexStreets(network: Network): Streets {
  const coordinates = requireCoordinates(network);
  const projection = coordinates.kind === "lonlat" ? LONLAT : planeProjection(network, coordinates);
  const x = new Float64Array(network.nodeCount);
  const y = new Float64Array(network.nodeCount);
  for (let node = 0; node < network.nodeCount; node++) {
    x[node] = worldX(projection, coordinates.x[node]);
    y[node] = worldY(projection, coordinates.y[node]);
  }
  if (projection.kind === "lonlat") unwrap(x);
  const [left, right] = extent(x);
  const [top, bottom] = extent(y);
  const origin: Point = [(left + right) / 2, (top + bottom) / 2];
  const edge = zOrder(network, x, y, [left, top, right, bottom]);
  const { lengths, ...lines } = traceLines(network, edge, { projection, origin, x, y });
  const boxes = blockBoxes(lines.first, lines.points, BLOCK);
  const groups = blockBoxes(lines.first, lines.points, BLOCK * BLOCK);

  const bounds: Box = [left, top, right, bottom];
  for (let at = 0; at < boxes.length; at++) {
    const pick = at % 4 < 2 ? Math.min : Math.max;
    bounds[at % 4] = pick(bounds[at % 4], boxes[at] + origin[at % 2]);
  }
  const girdles = bounds[2] - bounds[0] > 1;
  const [frameLeft, frameRight] = girdles ? [left, right] : withoutStrays(x, bounds[0], bounds[2]);
  const [frameTop, frameBottom] = withoutStrays(y, bounds[1], bounds[3]);
  return {
    projection,
    bounds,
    origin,
    edge,
    boxes,
    groups,
    count: edge.length,
    ...lines,
    frame: [frameLeft, frameTop, frameRight, frameBottom],
    streetLength: streetLength(lengths, bounds),
    detailZoom: detailZoom(boxes, origin),
    rank: rankBySpeed(network, edge, lengths),
  };
}

/** Air routes cross each other everywhere, so for them it is the room between lines that counts. */
function streetLength(lengths: Float32Array, [left, top, right, bottom]: Box): number {
  const median = positiveMedian(lengths.length, (street) => lengths[street]);
  if (median === undefined) return 100 / EQUATOR_METRES;
  let total = 0;
  for (let street = 0; street < lengths.length; street++) total += lengths[street];
  return Math.min(median, (2 * Math.max(right - left, bottom - top) ** 2) / total);
}

function extent(values: Float64Array): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return least <= most ? [least, most] : [0.5, 0.5];
}

/** The unit is unknown, so it is taken as the power of ten that makes a street about 100 m. */
function planeProjection({ edges }: Network, { x, y }: Coordinates): Projection {
  const { from, to } = edges;
  const [left, right] = extent(x);
  const [bottom, top] = extent(y);
  const street = positiveMedian(from.length, (e) =>
    Math.hypot(x[from[e]] - x[to[e]], y[from[e]] - y[to[e]]),
  );
  const unitsPerMetre = 10 ** Math.round(Math.log10((street ?? 100) / 100));
  const unitsPerWorld = Math.max(
    EQUATOR_METRES * unitsPerMetre,
    8 * Math.max(right - left, top - bottom),
  );
  return { kind: "plane", centreX: (left + right) / 2, centreY: (top + bottom) / 2, unitsPerWorld };
}

/** Moves the western half round the world if the network then spans under half of it. */
function unwrap(x: Float64Array): void {
  const [left, right] = extent(x);
  if (right - left <= 0.5) return;
  const moved = x.map((value) => (value < 0.5 ? value + 1 : value));
  const [movedLeft, movedRight] = extent(moved);
  if (movedRight - movedLeft < 0.5) x.set(moved);
}

function withoutStrays(values: Float64Array, least: number, most: number): [number, number] {
  const sample = sortedSample(values.length, (node) => values[node]);
  const strays = Math.floor(sample.length / 1000);
  if (strays === 0) return [least, most];
  const [low, high] = [sample[strays], sample[sample.length - 1 - strays]];
  const slack = (high - low) / 8;
  return [Math.max(least, low - slack), Math.min(most, high + slack)];
}

function spreadBits(value: number): number {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** The drawable edges, radix-sorted by the Morton code of their middles. */
function zOrder({ edges }: Network, x: Float64Array, y: Float64Array, box: Box): Uint32Array {
  const { from, to } = edges;
  const cells = 0xffff / (Math.max(box[2] - box[0], box[3] - box[1]) || 1);
  const keys = new Uint32Array(from.length);
  const drawable = new Uint32Array(from.length);
  let count = 0;
  for (let e = 0; e < from.length; e++) {
    const column = ((x[from[e]] + x[to[e]]) / 2 - box[0]) * cells;
    const row = ((y[from[e]] + y[to[e]]) / 2 - box[1]) * cells;
    if (Number.isNaN(column + row)) continue;
    keys[e] = spreadBits(column | 0) | (spreadBits(row | 0) << 1);
    drawable[count++] = e;
  }
  let order: Uint32Array = drawable.subarray(0, count);
  for (const shift of [0, 16]) {
    const next = new Uint32Array(0x10001);
    for (let i = 0; i < count; i++) next[((keys[order[i]] >>> shift) & 0xffff) + 1]++;
    for (let digit = 1; digit < next.length; digit++) next[digit] += next[digit - 1];
    const sorted = shift ? sharedArray(Uint32Array, count) : new Uint32Array(count);
    for (let i = 0; i < count; i++) sorted[next[(keys[order[i]] >>> shift) & 0xffff]++] = order[i];
    order = sorted;
  }
  return order;
}

function traceLines(
  { edges }: Network,
  edge: Uint32Array,
  nodes: { projection: Projection; origin: Point; x: Float64Array; y: Float64Array },
): Pick<Streets, "from" | "to" | "first" | "points"> & { lengths: Float32Array } {
  const { projection, origin, x, y } = nodes;
  const { geometry } = edges;
  const from = sharedArray(Uint32Array, edge.length);
  const to = sharedArray(Uint32Array, edge.length);
  const first = sharedArray(Uint32Array, edge.length + 1);
  for (let street = 0; street < edge.length; street++) {
    const e = edge[street];
    from[street] = edges.from[e];
    to[street] = edges.to[e];
    const bends = geometry ? geometry.first[e + 1] - geometry.first[e] : 0;
    first[street + 1] = first[street] + bends + 2;
  }
  const points = sharedArray(Float32Array, 2 * first[edge.length]);
  const lengths = new Float32Array(edge.length);
  for (let street = 0; street < edge.length; street++) {
    let lastX = x[from[street]];
    let lastY = y[from[street]];
    let bend = geometry ? geometry.first[edge[street]] : 0;
    points[2 * first[street]] = lastX - origin[0];
    points[2 * first[street] + 1] = lastY - origin[1];
    for (let point = first[street] + 1; point < first[street + 1]; point++, bend++) {
      const bends = geometry && point < first[street + 1] - 1;
      let dx = (bends ? worldX(projection, geometry.x[bend]) : x[to[street]]) - lastX;
      const dy = (bends ? worldY(projection, geometry.y[bend]) : y[to[street]]) - lastY;
      dx -= Math.round(dx); // The short way round the world.
      lastX += dx;
      lastY += dy;
      points[2 * point] = lastX - origin[0];
      points[2 * point + 1] = lastY - origin[1];
      lengths[street] += Math.sqrt(dx * dx + dy * dy);
    }
  }
  return { from, to, first, points, lengths };
}

function blockBoxes(first: Uint32Array, points: Float32Array, size: number): Float32Array {
  const count = first.length - 1;
  const boxes = sharedArray(Float32Array, 4 * Math.ceil(count / size));
  for (let block = 0; block * size < count; block++) {
    const end = 2 * first[Math.min(count, (block + 1) * size)];
    for (let axis = 0; axis < 2; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = 2 * first[block * size] + axis; at < end; at += 2) {
        least = Math.min(least, points[at]);
        most = Math.max(most, points[at]);
      }
      boxes[4 * block + axis] = least;
      boxes[4 * block + axis + 2] = most;
    }
  }
  return boxes;
}

/** Speed stands in for the class of a road, which only some sources have. */
function rankBySpeed({ edges }: Network, edge: Uint32Array, lengths: Float32Array): Uint8Array {
  const { cost, reverseCost = cost } = edges;
  const speed = (street: number): number => {
    const least = Math.min(cost[edge[street]], reverseCost[edge[street]]);
    return least > 0 ? lengths[street] / least : 0;
  };
  const usual = positiveMedian(edge.length, speed) ?? Infinity;
  const rank = sharedArray(Uint8Array, edge.length);
  for (let street = 0; street < edge.length; street++) {
    const ratio = speed(street) / usual;
    rank[street] = ratio >= RANK_SPEEDS[1] ? 2 : ratio >= RANK_SPEEDS[0] ? 1 : 0;
  }
  return rank;
}

/** Counts blocks by their middles, so it leaves room for those that reach in from next door. */
function detailZoom(boxes: Float32Array, origin: Point): number {
  for (let zoom = 0; zoom < MAX_ZOOM; zoom++) {
    const blocks = new Map<number, number>();
    let most = 0;
    for (let at = 0; at < boxes.length && most * BLOCK <= DETAIL_LIMIT * 0.7; at += 4) {
      const column = Math.floor(((boxes[at] + boxes[at + 2]) / 2 + origin[0]) * 2 ** zoom);
      const row = Math.floor(((boxes[at + 1] + boxes[at + 3]) / 2 + origin[1]) * 2 ** zoom);
      const key = column * 2 ** zoom + row;
      const count = (blocks.get(key) ?? 0) + 1;
      blocks.set(key, count);
      most = Math.max(most, count);
    }
    if (most * BLOCK <= DETAIL_LIMIT * 0.7) return zoom;
  }
  return MAX_ZOOM;
}

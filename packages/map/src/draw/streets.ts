import type { Box, Point, Projection } from "./projection.js";

/** Streets per bounding box, and boxes per box of the level above. */
export const BLOCK = 32;
/** The side of a tile on the screen, in CSS pixels. */
export const TILE = 512;
export const MAX_ZOOM = 22;

/** What a map needs to know of a network before it has any tile. In world coordinates. */
export interface Layout {
  projection: Projection;
  /** Holds every street. Past 1 in x where the network crosses the antimeridian. */
  bounds: Box;
  /** The bounds without a few far strays. */
  frame: Box;
  /** The usual length of a street. Line widths follow it, so any scale of network looks right. */
  streetLength: number;
  /** From this zoom on, every vector tile lists its streets one by one. */
  detailZoom: number;
}

/**
 * A network's edges as lines, in Z-order so that a tile reads a few runs of memory. Plain data on
 * shared memory, and the same for every field.
 */
export interface Streets extends Layout {
  count: number;
  /** `points` and `boxes` are relative to this, which keeps 32-bit floats precise. */
  origin: Point;
  edge: Uint32Array;
  from: Uint32Array;
  to: Uint32Array;
  /** 0 for a street, 1 and 2 for roads that are faster than most. */
  rank: Uint8Array;
  /** The points of street `s`, ends included, are `first[s]` up to `first[s + 1]`. */
  first: Uint32Array;
  /** x, y, x, y, ... */
  points: Float32Array;
  /** Left, top, right and bottom of each block. */
  boxes: Float32Array;
  /** The same for each run of `BLOCK` blocks. */
  groups: Float32Array;
}

/** A rectangle of the world seen as pixels: `scale` of them span the whole world. */
export interface View {
  left: number;
  top: number;
  scale: number;
  width: number;
  height: number;
}

export interface TileAddress {
  z: number;
  x: number;
  y: number;
}

export function tileView({ z, x, y }: TileAddress, size: number): View {
  return { left: x / 2 ** z, top: y / 2 ** z, scale: size * 2 ** z, width: size, height: size };
}

/** Streets `start` up to `end`. A point is at pixel `point * view.scale + shift`. */
export interface Run {
  start: number;
  end: number;
  shiftX: number;
  shiftY: number;
}

/** The runs of streets that may come within `margin` pixels of a view. The world repeats in x. */
export function runsInView(streets: Streets, view: View, margin: number): Run[] {
  const { boxes, groups, origin, bounds, count } = streets;
  const runs: Run[] = [];
  const pad = margin / view.scale;
  const top = view.top - origin[1] - pad;
  const bottom = top + view.height / view.scale + 2 * pad;
  for (const copy of streets.projection.kind === "lonlat" ? [0, 1, -1] : [0]) {
    const left = view.left + copy - origin[0] - pad;
    const right = left + view.width / view.scale + 2 * pad;
    if (left + origin[0] > bounds[2] || right + origin[0] < bounds[0]) continue;
    const shiftX = -(left + pad) * view.scale;
    const shiftY = -(top + pad) * view.scale;
    let last: Run | undefined;
    const misses = (of: Float32Array, at: number): boolean =>
      of[at] > right || of[at + 2] < left || of[at + 1] > bottom || of[at + 3] < top;
    for (let at = 0; at < boxes.length; at += 4) {
      if (at % (4 * BLOCK) === 0 && misses(groups, at / BLOCK)) {
        at += 4 * (BLOCK - 1);
        continue;
      }
      if (misses(boxes, at)) continue;
      const start = (at / 4) * BLOCK;
      const end = Math.min(count, start + BLOCK);
      if (last?.end === start) last.end = end;
      else {
        last = { start, end, shiftX, shiftY };
        runs.push(last);
      }
    }
  }
  return runs;
}

/** The longer side of the box of a street's block. */
export function blockSize({ boxes }: Streets, street: number): number {
  const at = 4 * Math.floor(street / BLOCK);
  return Math.max(boxes[at + 2] - boxes[at], boxes[at + 3] - boxes[at + 1]);
}

/** Cuts the segment x0, y0, x1, y1 down to a box, in place. False if nothing is left. */
export function clipSegment(segment: Float64Array, box: Readonly<Box>): boolean {
  let enter = 0;
  let leave = 1;
  for (let axis = 0; axis < 2; axis++) {
    const start = segment[axis];
    const step = segment[axis + 2] - start;
    if (step === 0) {
      if (start < box[axis] || start > box[axis + 2]) return false;
      continue;
    }
    const a = (box[axis] - start) / step;
    const b = (box[axis + 2] - start) / step;
    enter = Math.max(enter, Math.min(a, b));
    leave = Math.min(leave, Math.max(a, b));
  }
  if (enter > leave) return false;
  for (let axis = 0; axis < 2; axis++) {
    const step = segment[axis + 2] - segment[axis];
    if (leave < 1) segment[axis + 2] = segment[axis] + leave * step;
    segment[axis] += enter * step;
  }
  return true;
}

export function streetLine({ first, points, origin }: Streets, street: number): Point[] {
  const line: Point[] = [];
  for (let point = first[street]; point < first[street + 1]; point++) {
    line.push([points[2 * point] + origin[0], points[2 * point + 1] + origin[1]]);
  }
  return line;
}

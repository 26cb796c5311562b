import type { Layer } from "./layer.js";
import type { Box } from "./projection.js";
import { BLOCK, clipSegment, type Run, TILE } from "./streets.js";
import { EXTENT, TileLine } from "./tile-line.js";

const CELL = EXTENT / TILE;
/** Two cells of border, so that a link out of the tile and its neighbour both exist. */
const SIDE = TILE + 4;
const BOX: Box = [1, 1, SIDE - 1.001, SIDE - 1.001];
/** The links that start at a cell: east, south-west, south and south-east. */
const STEP_X = [1, -1, 0, 1];
const STEP_Y = [0, 1, 1, 1];
const SHADES_PER_CLASS = 8;

export interface LineGroup {
  shade: number;
  rank: number;
  line: TileLine;
}

/**
 * Snaps streets to a grid of screen pixels and keeps one link between any two neighbouring cells,
 * so a tile's size is bounded however many streets it holds. Links are grouped by class of colour.
 */
export function generalise({ streets, shades }: Layer, runs: Run[], scale: number): LineGroup[] {
  const { first, points, rank, boxes } = streets;
  const cells = scale / CELL;
  // Per link, 0 or its style plus 1. Where streets share a link, the one of highest rank wins.
  const links = new Uint16Array(SIDE * SIDE * 4);
  const segment = new Float64Array(4);
  const isWithinCell = (street: number, shiftX: number, shiftY: number): boolean => {
    const at = (4 * street) / BLOCK;
    const cell = (side: number, shift: number): number => (boxes[at + side] * cells + shift) | 0;
    return cell(0, shiftX) === cell(2, shiftX) && cell(1, shiftY) === cell(3, shiftY);
  };
  for (const run of runs) {
    const shiftX = run.shiftX / CELL + 2;
    const shiftY = run.shiftY / CELL + 2;
    for (let street = run.start; street < run.end; street++) {
      if (street % BLOCK === 0 && isWithinCell(street, shiftX, shiftY)) {
        street += BLOCK - 1;
        continue;
      }
      const end = 2 * first[street + 1] - 2;
      for (let at = 2 * first[street]; at < end; at += 2) {
        segment[0] = points[at] * cells + shiftX;
        segment[1] = points[at + 1] * cells + shiftY;
        segment[2] = points[at + 2] * cells + shiftX;
        segment[3] = points[at + 3] * cells + shiftY;
        if ((segment[0] | 0) === (segment[2] | 0) && (segment[1] | 0) === (segment[3] | 0))
          continue;
        if (!clipSegment(segment, BOX)) continue;
        mark(links, segment, 1 + rank[street] * 256 + shadeClass(shades[street]));
      }
    }
  }
  return trace(links);
}

/** Rounds about the middle shade, so that "no change" keeps its own colour. */
function shadeClass(shade: number): number {
  if (shade === 0) return 0;
  const rounded = Math.round(shade / SHADES_PER_CLASS) * SHADES_PER_CLASS;
  return Math.max(1, Math.min(255, rounded));
}

function mark(links: Uint16Array, segment: Float64Array, style: number): void {
  const startX = segment[0] | 0;
  const startY = segment[1] | 0;
  const spanX = (segment[2] | 0) - startX;
  const spanY = (segment[3] | 0) - startY;
  const steps = Math.max(Math.abs(spanX), Math.abs(spanY));
  let cell = startY * SIDE + startX;
  for (let step = 1; step <= steps; step++) {
    const row = startY + Math.round((spanY * step) / steps);
    const next = row * SIDE + startX + Math.round((spanX * step) / steps);
    const apart = Math.abs(next - cell);
    const link = 4 * Math.min(cell, next) + (apart === 1 ? 0 : apart - SIDE + 2);
    if (links[link] === 0 || (links[link] - 1) >> 8 < (style - 1) >> 8) links[link] = style;
    cell = next;
  }
}

/** Joins links of one style into lines, with one segment for each straight stretch. */
function trace(links: Uint16Array): LineGroup[] {
  const groups: LineGroup[] = [];
  const centre = (cell: number): number => (cell - 1.5) * CELL;
  for (let link = 0; link < links.length; link++) {
    const style = links[link];
    if (style === 0) continue;
    groups[style] ??= { shade: (style - 1) & 255, rank: (style - 1) >> 8, line: new TileLine() };
    let x = (link >> 2) % SIDE;
    let y = Math.floor((link >> 2) / SIDE);
    for (let way = link & 3; way < 4; ) {
      const fromX = x;
      const fromY = y;
      while (links[4 * (y * SIDE + x) + way] === style) {
        links[4 * (y * SIDE + x) + way] = 0;
        x += STEP_X[way];
        y += STEP_Y[way];
      }
      groups[style].line.add(centre(fromX), centre(fromY), centre(x), centre(y));
      way = 0;
      while (way < 4 && links[4 * (y * SIDE + x) + way] !== style) way++;
    }
  }
  return groups.filter(Boolean);
}

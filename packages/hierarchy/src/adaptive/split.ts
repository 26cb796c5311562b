import { LANES } from "../store/costs.js";
import type { MeasuredTree } from "./measure.js";

/**
 * Rows that hold no more zones than this are split straight into their zones. 24 gives 0.72%, and
 * 112 gives 0.82% from 6% more entries.
 */
const FEW_ZONES = 7 * LANES;
/**
 * Rows that hold no more zones than this would save less than their search costs. 8 gives 0.72%,
 * and 32 gives 0.84% from 7% more entries.
 */
const TOO_FEW_ZONES = 16;
/** Below one block. 2 give 0.80% and 0.96%; 10 give 0.94% and 0.81%. */
const MOST_BLOCKS = 5;
/** 16 and 64 both take 3% more entries, and 64 gives 0.87% for the exponential. */
const LEAST_ZONES_PER_BLOCK = 32;

/** The rows of one block: cells of the origin tree, and for each the lane of its parent row. */
export interface Rows {
  cells: number[];
  lanes: number[];
}

function allZones({ end }: MeasuredTree, { cells, lanes }: Rows): Rows {
  const zones: Rows = { cells: [], lanes: [] };
  for (let lane = 0; lane < cells.length; lane++) {
    for (let cell = cells[lane]; cell < end[cells[lane]]; cell++) {
      if (end[cell] > cell + 1) continue;
      zones.cells.push(cell);
      zones.lanes.push(lanes[lane]);
    }
  }
  return zones;
}

/** Opens the widest cell, again and again, which leaves rows of about one size. */
function finerCells({ end, radius }: MeasuredTree, parents: Rows, subrows: number): Rows {
  let { cells, lanes } = parents;
  for (;;) {
    let widest = -1;
    for (let i = 0; i < cells.length; i++) {
      if (end[cells[i]] === cells[i] + 1) continue;
      if (widest < 0 || radius[cells[i]] > radius[cells[widest]]) widest = i;
    }
    if (widest < 0) break;
    const children: number[] = [];
    for (let child = cells[widest] + 1; child < end[cells[widest]]; child = end[child]) {
      children.push(child);
    }
    if (cells.length > parents.cells.length && cells.length + children.length - 1 > subrows) break;
    const inherited = children.map(() => lanes[widest]);
    cells = cells.slice(0, widest).concat(children, cells.slice(widest + 1));
    lanes = lanes.slice(0, widest).concat(inherited, lanes.slice(widest + 1));
  }
  return { cells, lanes };
}

export const zonesIn = ({ zoneCount }: MeasuredTree, cells: number[]): number =>
  cells.reduce((sum, cell) => sum + zoneCount[cell], 0);

function inBlocks({ cells, lanes }: Rows): Rows[] {
  const blocks = Math.ceil(cells.length / LANES);
  return Array.from({ length: blocks }, (_, block) => {
    const first = Math.floor((block * cells.length) / blocks);
    const end = Math.floor(((block + 1) * cells.length) / blocks);
    return { cells: cells.slice(first, end), lanes: lanes.slice(first, end) };
  });
}

/** The blocks below a block; none if its rows are zones. Tree order keeps neighbours together. */
export function splitRows(tree: MeasuredTree, cells: number[]): Rows[] {
  const zones = zonesIn(tree, cells);
  if (zones === cells.length) return [];
  const rows = { cells, lanes: cells.map((_, lane) => lane) };
  if (zones <= FEW_ZONES) return inBlocks(allZones(tree, rows));
  const subrows =
    LANES * Math.max(2, Math.min(MOST_BLOCKS, Math.round(zones / LEAST_ZONES_PER_BLOCK)));
  return inBlocks(finerCells(tree, rows, subrows)).flatMap((block) =>
    zonesIn(tree, block.cells) <= TOO_FEW_ZONES ? inBlocks(allZones(tree, block)) : [block],
  );
}

import { LANES } from "../hierarchy.js";
import type { MeasuredTree } from "./measure.js";

const E = (k: string, d: number): number => Number(process.env[k] ?? d);
/** Rows that hold no more zones than this are split straight into their zones. */
const FEW_ZONES = E("FEW", 4) * LANES;
const SUBROWS = E("SUB", 4) * LANES;

/** The rows of one block: cells of the origin tree, and for each the lane of its parent row. */
export interface Rows {
  cells: number[];
  lanes: number[];
}

function allZones({ end }: MeasuredTree, cells: number[]): Rows {
  const zones: Rows = { cells: [], lanes: [] };
  for (let lane = 0; lane < cells.length; lane++) {
    for (let cell = cells[lane]; cell < end[cells[lane]]; cell++) {
      if (end[cell] > cell + 1) continue;
      zones.cells.push(cell);
      zones.lanes.push(lane);
    }
  }
  return zones;
}

/** Opens the widest cell, again and again, which leaves rows of about one size. */
function finerCells({ end, radius }: MeasuredTree, parents: number[]): Rows {
  let cells = [...parents];
  let lanes = parents.map((_, lane) => lane);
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
    if (cells.length > parents.length && cells.length + children.length - 1 > SUBROWS) break;
    const inherited = children.map(() => lanes[widest]);
    cells = cells.slice(0, widest).concat(children, cells.slice(widest + 1));
    lanes = lanes.slice(0, widest).concat(inherited, lanes.slice(widest + 1));
  }
  return { cells, lanes };
}

export const zonesIn = ({ zoneCount }: MeasuredTree, cells: number[]): number =>
  cells.reduce((sum, cell) => sum + zoneCount[cell], 0);

/** The blocks below a block; none if its rows are zones. Tree order keeps neighbours together. */
export function splitRows(tree: MeasuredTree, cells: number[]): Rows[] {
  const zones = zonesIn(tree, cells);
  if (zones === cells.length) return [];
  const finer = (zones <= FEW_ZONES ? allZones : finerCells)(tree, cells);
  const count = finer.cells.length;
  const blocks = Math.ceil(count / LANES);
  return Array.from({ length: blocks }, (_, block) => {
    const first = Math.floor((block * count) / blocks);
    const end = Math.floor(((block + 1) * count) / blocks);
    return { cells: finer.cells.slice(first, end), lanes: finer.lanes.slice(first, end) };
  });
}

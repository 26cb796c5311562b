// A stored cost from `a` to `b` is *at risk*, and is searched again, only if both of these hold:
// - `a` is exposed as an origin, or `b` as a destination;
// - a path by way of the change is as cheap as it: toChange[a] + crossing + fromChange[b] <= cost.
// The test is made for whole blocks, then for columns against the block's reach, and only then for
// single costs, so that most costs are never read. A suspect passes it at every stage.
import { AS_DESTINATION, AS_ORIGIN } from "@hierx/sweep/internal";
import { blockCount } from "../store/blocks.js";
import { costAt } from "../store/codes.js";
import { type Chunk, LANES } from "../store/costs.js";
import { MAX_CELLS } from "../store/pack.js";
import { type Plan, SUSPECT } from "./plan.js";

/** Covers the rounding of a stored cost. */
export const STORED_SLACK = 1.0003;

/** Tells which costs could have changed. Scratch space for one thread. */
export interface Risk {
  /** The blocks of a chunk that are worth looking at. */
  blocksOf(chunk: Chunk): number[];
  /** The columns at risk in one of the blocks that `blocksOf` gave last. */
  columnsOf(chunk: Chunk, block: number): number[];
  /** The nodes of a block's probes, or none if all are safe from the block of the last `columnsOf`. */
  probesOf(block: number): number[];
}

// The loops read no field of the plan or of a chunk. Code that does is deoptimised when a closed
// session is collected, and compiling it again takes as long as a small update.
export function createRisk(plan: Plan): Risk {
  const { rowExposure, cellExposure, toChange, fromChange, crossing, reach, mayReconnect } = plan;
  const { node: rowNode, parent: rowParent } = plan.rows;
  const { node: cellNode } = plan.cells;
  const { nodeToPlace } = plan.contraction;
  const { probes = new Uint32Array(), probeStart = new Uint32Array(reach.length + 1) } =
    plan.adaptive?.oldOffsets ?? {};
  /** The exposure of each of the chunk's own cells. */
  const local = new Uint8Array(MAX_CELLS);
  /** Per lane, the cost to the change and across it; and the same where the origin is exposed. */
  const across = new Float64Array(LANES);
  const acrossIfExposed = new Float64Array(LANES);
  /** The least of each, and the most that a cost of the block can be. */
  let [nearest, nearestExposed, limit] = [0, 0, 0];

  const limitOf = (block: number): number =>
    mayReconnect ? Infinity : reach[block] * STORED_SLACK;
  const onwardTo = (cell: number): number => fromChange[nodeToPlace[cellNode[cell]]];

  function exposureOfCells(cells: Uint32Array): number {
    let exposure = 0;
    for (let i = 0; i < cells.length; i++) {
      local[i] = cellExposure[cells[i]];
      exposure |= local[i];
    }
    return exposure;
  }

  function exposureOfProbes(block: number): number {
    let exposure = 0;
    if (block < 0) return exposure;
    for (let i = probeStart[block]; i < probeStart[block + 1]; i++) {
      exposure |= cellExposure[probes[i]];
    }
    return exposure;
  }

  /** `ofColumns` is the exposure of all the chunk's cells together. */
  function blocksAtRisk(first: number, end: number, ofColumns: number): number[] {
    const blocks: number[] = [];
    for (let block = first, lastAbove = -1, ofTargets = ofColumns; block < end; block++) {
      const above = Math.floor(rowParent[block * LANES] / LANES);
      if (above !== lastAbove) ofTargets = ofColumns | exposureOfProbes(above);
      lastAbove = above;
      const everyRowCounts = ofTargets & AS_DESTINATION;
      const within = limitOf(block) - crossing;
      let atRisk = ofTargets & SUSPECT;
      // No early exit, so that the reads of a block's rows overlap.
      for (let row = block * LANES; row < (block + 1) * LANES; row++) {
        if (rowNode[row] < 0 || !(everyRowCounts | (rowExposure[row] & AS_ORIGIN))) continue;
        if (!(toChange[nodeToPlace[rowNode[row]]] > within)) atRisk = 1;
      }
      if (atRisk) blocks.push(block);
    }
    return blocks;
  }

  /** Sets `across`, `nearest` and the like for a block. */
  function enterBlock(block: number): void {
    let [least, leastExposed] = [Infinity, Infinity];
    for (let lane = 0, row = block * LANES; lane < LANES; lane++, row++) {
      across[lane] = rowNode[row] < 0 ? Infinity : toChange[nodeToPlace[rowNode[row]]] + crossing;
      acrossIfExposed[lane] = rowExposure[row] & AS_ORIGIN ? across[lane] : Infinity;
      least = Math.min(least, across[lane]);
      leastExposed = Math.min(leastExposed, acrossIfExposed[lane]);
    }
    [nearest, nearestExposed, limit] = [least, leastExposed, limitOf(block)];
  }

  /** Whether a path to a cell by way of the change is within the block's reach. */
  function isInReach(cell: number): boolean {
    const isExposed = cellExposure[cell] & AS_DESTINATION;
    if (!isExposed && nearestExposed === Infinity) return false;
    return !((isExposed ? nearest : nearestExposed) + onwardTo(cell) > limit);
  }

  function columnsInReach(columns: Uint16Array, cells: Uint32Array, first: number, end: number) {
    const needsExposure = nearestExposed === Infinity;
    const inReach: number[] = [];
    for (let column = first; column < end; column++) {
      if (needsExposure && !(local[columns[column]] & AS_DESTINATION)) continue;
      if (isInReach(cells[columns[column]])) inReach.push(column);
    }
    return inReach;
  }

  /** Whether such a path is as cheap as one of a column's costs. */
  function crosses(chunk: Chunk, column: number): boolean {
    const cell = chunk.cells[chunk.columns[column]];
    const there = cellExposure[cell] & AS_DESTINATION ? across : acrossIfExposed;
    const onward = onwardTo(cell);
    if (onward === -Infinity || nearest === -Infinity) return true;
    for (let lane = 0; lane < LANES; lane++) {
      const via = there[lane] + onward;
      if (via <= costAt(chunk, column * LANES + lane) * STORED_SLACK && via < Infinity) return true;
    }
    return false;
  }

  return {
    blocksOf: (chunk) =>
      blocksAtRisk(
        chunk.firstBlock,
        chunk.firstBlock + blockCount(chunk),
        exposureOfCells(chunk.cells),
      ),
    columnsOf(chunk, block) {
      const { columns, cells, blockStart } = chunk;
      const at = block - chunk.firstBlock;
      enterBlock(block);
      const inReach = columnsInReach(columns, cells, blockStart[at], blockStart[at + 1]);
      return inReach.filter((column) => crosses(chunk, column));
    },
    probesOf(block) {
      const nodes: number[] = [];
      if (block < 0) return nodes;
      const end = probeStart[block + 1];
      let safe = probeStart[block];
      while (safe < end && !isInReach(probes[safe])) safe++;
      for (let i = probeStart[block]; safe < end && i < end; i++) nodes.push(cellNode[probes[i]]);
      return nodes;
    },
  };
}

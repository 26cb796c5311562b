// A build stores one cost for two groups only if they are far apart for their size. A shortcut can
// bring them *too close* for that, and a block that holds such an entry is *crowded*.

import { costAt } from "../store/codes.js";
import { type Chunk, LANES } from "../store/costs.js";
import type { Ranges } from "./plan.js";

/** An entry is split once its cost is below this share of what its groups' sizes call for. */
const TOO_CLOSE = 0.8;

function nearestCost(chunk: Chunk, column: number): number {
  let nearest = Infinity;
  for (let lane = 0; lane < LANES; lane++)
    nearest = Math.min(nearest, costAt(chunk, column * LANES + lane));
  return nearest;
}

export function isTooClose(chunk: Chunk, block: number, column: number, ranges: Ranges): boolean {
  const cell = chunk.cells[chunk.columns[column]];
  const range = Math.max(ranges.blockRange[block], ranges.cellRange[cell]);
  return range > 0 && nearestCost(chunk, column) < TOO_CLOSE * range;
}

/** Those of a chunk's blocks that hold an entry which a shortcut has made too coarse. */
export function crowdedBlocks(chunk: Chunk, blocks: number[], ranges: Ranges): number[] {
  return blocks.filter((block) => {
    const end = chunk.blockStart[block - chunk.firstBlock + 1];
    for (let column = chunk.blockStart[block - chunk.firstBlock]; column < end; column++) {
      if (isTooClose(chunk, block, column, ranges)) return true;
    }
    return false;
  });
}

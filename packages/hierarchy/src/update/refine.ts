import { type Chunk, LANES } from "../hierarchy.js";
import type { LaneSearch } from "../search/lane-search.js";
import { blockCount, chunkIndexOf } from "../store/blocks.js";
import { costAt } from "../store/codes.js";
import { ChunkWriter } from "../store/writer.js";
import type { RecomputePlan } from "./recompute.js";

/** An entry is split once its cost is below this share of what its groups' sizes call for. */
const TOO_CLOSE = 0.8;

export interface Ranges {
  blockRange: Float32Array;
  cellRange: Float32Array;
}

function nearestCost(chunk: Chunk, column: number): number {
  let nearest = Infinity;
  for (let lane = 0; lane < LANES; lane++)
    nearest = Math.min(nearest, costAt(chunk, column * LANES + lane));
  return nearest;
}

function isTooClose(chunk: Chunk, block: number, column: number, ranges: Ranges): boolean {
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

/** Lists each group's children without an object per group. */
function childLists(
  count: number,
  parentOf: (group: number) => number,
): (group: number) => number[] {
  const firstChild = new Int32Array(count).fill(-1);
  const nextSibling = new Int32Array(count);
  for (let group = count - 1; group >= 0; group--) {
    if (parentOf(group) < 0) continue;
    nextSibling[group] = firstChild[parentOf(group)];
    firstChild[parentOf(group)] = group;
  }
  return (group) => {
    const children: number[] = [];
    for (let child = firstChild[group]; child >= 0; child = nextSibling[child])
      children.push(child);
    return children;
  };
}

export interface Refined {
  /** What takes the place of the chunk at each index. */
  replacements: Map<number, Chunk[]>;
  entriesGained: number;
}

/**
 * A new bridge brings together groups that were far apart. Their entries are taken out and decided
 * again, by the rule of the build, down the same rows and cells.
 */
export function refine(
  { rows, cells, contraction }: RecomputePlan,
  search: LaneSearch,
  { chunks, crowded, ...ranges }: Ranges & { chunks: Chunk[]; crowded: number[] },
): Refined {
  const { blockRange, cellRange } = ranges;
  const placeOf = (node: number): number => (node < 0 ? -1 : contraction.nodeToPlace[node]);
  const cellsBelow = childLists(cells.parent.length, (cell) => cells.parent[cell]);
  const blocksBelow = childLists(blockRange.length, (block) =>
    Math.floor(rows.parent[block * LANES] / LANES),
  );
  const writer = new ChunkWriter(cells.parent.length);
  const pending = new Map<number, number[]>(crowded.map((block) => [block, []]));
  const touched = new Set(crowded.map((block) => chunkIndexOf(chunks, block)));
  const refined: Refined = { replacements: new Map(), entriesGained: 0 };

  const decide = (block: number, cell: number, passed: number[]): void => {
    const at = search.find(placeOf(cells.node[cell]));
    const costs = search.costs.slice(at, at + LANES);
    const nearest = Math.min(...costs);
    if (nearest <= cellRange[cell] && cellRange[cell] > blockRange[block]) {
      for (const child of cellsBelow(cell)) decide(block, child, passed);
    } else if (nearest <= blockRange[block]) passed.push(cell);
    else {
      const to = writer.addColumn(cell);
      writer.costs.set(costs, to);
      refined.entriesGained += costs.filter(Number.isFinite).length;
    }
  };

  const rewrite = (chunk: Chunk, block: number): void => {
    const open = pending.get(block)?.slice();
    const end = chunk.blockStart[block - chunk.firstBlock + 1];
    for (let column = chunk.blockStart[block - chunk.firstBlock]; column < end; column++) {
      const cell = chunk.cells[chunk.columns[column]];
      const reopened = open && isTooClose(chunk, block, column, ranges);
      const to = reopened ? open.push(cell) : writer.addColumn(cell);
      for (let lane = 0; lane < LANES; lane++) {
        const cost = costAt(chunk, column * LANES + lane);
        if (!reopened) writer.costs[to + lane] = cost;
        else if (cost < Infinity) refined.entriesGained--;
      }
    }
    if (open) {
      search.start(rows.node.subarray(block * LANES, (block + 1) * LANES).map(placeOf), Infinity);
      const passed: number[] = [];
      for (const cell of open) decide(block, cell, passed);
      for (const below of passed.length > 0 ? blocksBelow(block) : []) {
        pending.set(below, passed);
        touched.add(chunkIndexOf(chunks, below));
      }
    }
    writer.endBlock();
  };

  // A block comes after its parent, so one pass in order sees all that is handed down.
  for (const [index, chunk] of chunks.entries()) {
    if (!touched.has(index)) continue;
    const { firstBlock, costs } = chunk;
    for (let i = 0; i < blockCount(chunk); i++) rewrite(chunk, firstBlock + i);
    refined.replacements.set(
      index,
      writer.finish({ firstBlock, compact: costs instanceof Uint16Array }),
    );
  }
  return refined;
}

import { type Chunk, LANES } from "../hierarchy.js";
import type { LaneSearch } from "../search/lane-search.js";
import { blockCount, chunkIndexOf } from "../store/blocks.js";
import { costAt } from "../store/codes.js";
import { ChunkWriter } from "../store/writer.js";
import { isTooClose } from "./crowded.js";
import type { RecomputePlan } from "./recompute.js";
import { lostMembers, type Ranges, type Tears } from "./tears.js";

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

export interface RefineTask {
  chunks: Chunk[];
  /** The blocks that hold entries which are too close. */
  crowded: number[];
  tears: { rows: Tears; cells: Tears };
  /** The work is given up once it has added more entries than this. */
  mostEntries: number;
}

export interface Refined {
  /** What takes the place of the chunk at each index. */
  replacements: Map<number, Chunk[]>;
  entriesGained: number;
}

function cellsIn(chunk: Chunk, block: number): number[] {
  const at = block - chunk.firstBlock;
  const columns = chunk.columns.subarray(chunk.blockStart[at], chunk.blockStart[at + 1]);
  return Array.from(columns, (local) => chunk.cells[local]);
}

function blocksStoring(chunk: Chunk, isWanted: Uint8Array): number[] {
  const { firstBlock, blockStart, columns, cells } = chunk;
  const blocks: number[] = [];
  let storesAny = 0;
  for (let local = 0; local < cells.length; local++) storesAny |= isWanted[cells[local]];
  if (!storesAny) return blocks;
  for (let at = 0; at < blockCount(chunk); at++) {
    let column = blockStart[at];
    while (column < blockStart[at + 1] && !isWanted[cells[columns[column]]]) column++;
    if (column < blockStart[at + 1]) blocks.push(firstBlock + at);
  }
  return blocks;
}

function copyBlock(chunk: Chunk, block: number, writer: ChunkWriter): void {
  const end = chunk.blockStart[block - chunk.firstBlock + 1];
  for (let column = chunk.blockStart[block - chunk.firstBlock]; column < end; column++) {
    copyColumn(chunk, column, writer);
  }
}

function copyColumn(chunk: Chunk, column: number, writer: ChunkWriter): void {
  const to = writer.addColumn(chunk.cells[chunk.columns[column]]);
  const { costs } = writer;
  for (let lane = 0; lane < LANES; lane++) costs[to + lane] = costAt(chunk, column * LANES + lane);
}

/**
 * Redoes the entries that a change has made too coarse, down the same rows and cells.
 * - Those that a shortcut brings too close are decided again, by the rule of the build.
 * - A torn cell is stored beside each cell that has lost it, whose own costs stay as they are.
 * - A torn row loses its parent, so its zones get their own costs to the cells stored above it.
 */
export function refine(
  { rows, cells, contraction, ...ranges }: RecomputePlan & Ranges,
  search: LaneSearch,
  { chunks, crowded, tears, mostEntries }: RefineTask,
): Refined {
  const { blockRange, cellRange } = ranges;
  const placeOf = (node: number): number => (node < 0 ? -1 : contraction.nodeToPlace[node]);
  const blockAbove = (block: number): number => Math.floor(rows.parent[block * LANES] / LANES);
  const cellsBelow = childLists(
    cells.parent.length,
    (cell) => tears.cells.get(cell) ?? cells.parent[cell],
  );
  const blocksBelow = childLists(blockRange.length, blockAbove);
  const lostCells = lostMembers(cells, tears.cells);
  const writer = new ChunkWriter(cells.parent.length);
  const refined: Refined = { replacements: new Map(), entriesGained: 0 };
  /** The blocks to redo, each with the cells handed down to it. */
  const pending = new Map<number, number[]>();
  const touched = new Set<number>();
  const redone = new Map<number, number[]>();
  const redo = (block: number, passed: number[] = []): void => {
    pending.set(block, passed);
    touched.add(chunkIndexOf(chunks, block));
  };

  /** The block above the nearest torn row, going up from this one; -1 if none is torn. */
  const lostBlock = (row: number): number => {
    let at = row;
    while (at >= 0 && !tears.rows.has(at)) at = rows.parent[at];
    return at < 0 ? -1 : Math.floor(rows.parent[at] / LANES);
  };
  const lostBlocks = (block: number): number[] =>
    Array.from({ length: LANES }, (_, lane) => lostBlock(block * LANES + lane));
  const redoZonesFrom = (block: number): void => {
    if (lostBlocks(block).every((lost) => lost < 0)) return;
    if (blockRange[block] < 0) redo(block);
    for (const below of blocksBelow(block)) redoZonesFrom(below);
  };

  const store = (cell: number, costs: Float64Array): void => {
    const to = writer.addColumn(cell);
    writer.costs.set(costs, to);
    for (const cost of costs) if (cost < Infinity) refined.entriesGained++;
  };
  const costsTo = (cell: number): Float64Array => {
    const at = search.find(placeOf(cells.node[cell]));
    return search.costs.slice(at, at + LANES);
  };
  const decide = (block: number, cell: number, passed: number[]): void => {
    const costs = costsTo(cell);
    const nearest = Math.min(...costs);
    if (nearest <= cellRange[cell] && cellRange[cell] > blockRange[block]) {
      for (const child of cellsBelow(cell)) decide(block, child, passed);
    } else if (nearest <= blockRange[block]) passed.push(cell);
    else store(cell, costs);
  };
  const storeLost = (block: number): void => {
    const lost = lostBlocks(block);
    const needs = lost.map(() => false);
    for (let above = blockAbove(block); above >= 0; above = blockAbove(above)) {
      for (let lane = 0; lane < LANES; lane++) needs[lane] ||= lost[lane] === above;
      if (!needs.includes(true)) continue;
      for (const cell of redone.get(above) ?? cellsIn(chunks[chunkIndexOf(chunks, above)], above)) {
        store(
          cell,
          costsTo(cell).map((cost, lane) => (needs[lane] ? cost : Infinity)),
        );
      }
    }
  };

  const rewrite = (chunk: Chunk, block: number, handedDown: number[]): void => {
    const open = handedDown.slice();
    const firstColumn = writer.columnCount;
    const end = chunk.blockStart[block - chunk.firstBlock + 1];
    for (let column = chunk.blockStart[block - chunk.firstBlock]; column < end; column++) {
      const cell = chunk.cells[chunk.columns[column]];
      open.push(...(lostCells.get(cell) ?? []));
      if (!isTooClose(chunk, block, column, ranges)) {
        copyColumn(chunk, column, writer);
        continue;
      }
      open.push(cell);
      for (let lane = 0; lane < LANES; lane++) {
        if (costAt(chunk, column * LANES + lane) < Infinity) refined.entriesGained--;
      }
    }
    search.start(rows.node.subarray(block * LANES, (block + 1) * LANES).map(placeOf), Infinity);
    const passed: number[] = [];
    for (const cell of open) decide(block, cell, passed);
    for (const below of passed.length > 0 ? blocksBelow(block) : []) redo(below, passed);
    if (blockRange[block] < 0) storeLost(block);
    else redone.set(block, Array.from(writer.cells.subarray(firstColumn, writer.columnCount)));
  };

  const hasLost = new Uint8Array(cells.parent.length);
  for (const cell of lostCells.keys()) hasLost[cell] = 1;
  const losers = lostCells.size > 0 ? chunks.flatMap((chunk) => blocksStoring(chunk, hasLost)) : [];
  for (const block of [...crowded, ...losers]) redo(block);
  for (const row of tears.rows.keys()) redoZonesFrom(Math.floor(row / LANES));
  // A block comes after its parent, so one pass in order sees all that is handed down.
  for (const [index, chunk] of chunks.entries()) {
    if (!touched.has(index) || refined.entriesGained > mostEntries) continue;
    const { firstBlock, costs } = chunk;
    for (let block = firstBlock; block < firstBlock + blockCount(chunk); block++) {
      const handedDown = pending.get(block);
      if (handedDown) rewrite(chunk, block, handedDown);
      else copyBlock(chunk, block, writer);
      writer.endBlock();
    }
    refined.replacements.set(
      index,
      writer.finish({ firstBlock, compact: costs instanceof Uint16Array }),
    );
  }
  return refined;
}

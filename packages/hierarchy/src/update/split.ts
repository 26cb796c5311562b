// The second round of step 4: finer entries where the old groups no longer suit the costs.
import type { NodeSearch } from "@hierx/sweep/internal";
import { blockCount, chunkIndexOf } from "../store/blocks.js";
import { costAt } from "../store/codes.js";
import { type Chunk, LANES } from "../store/costs.js";
import { Packer } from "../store/pack.js";
import { type NewColumns, replaceBlocks } from "../store/replace.js";
import { childCells, childLists } from "./children.js";
import { isTooClose } from "./crowded.js";
import type { Plan, Ranges } from "./plan.js";
import { lostMembers, type Tears } from "./tears.js";

export interface SplitTask {
  kind: "split";
  /** As the first round left them. */
  chunks: readonly Chunk[];
  /** The blocks that hold entries which are too close. */
  crowded: number[];
  tears: { rows: Tears; cells: Tears };
  /** The work is given up once it has added more entries than this. */
  mostEntries: number;
}

export interface Split {
  /** What takes the place of the chunk at each index. */
  replacements: Map<number, Chunk[]>;
  entriesGained: number;
}

function cellsIn(chunk: Chunk, block: number): number[] {
  const at = block - chunk.firstBlock;
  const columns = chunk.columns.subarray(chunk.blockStart[at], chunk.blockStart[at + 1]);
  return Array.from(columns, (local) => chunk.cells[local]);
}

/** The blocks of a chunk that have a column for a wanted cell. */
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

/**
 * Redoes the entries that a change has made too coarse, down the same rows and cells.
 * - Those that a shortcut brings too close are decided again, by the rule of the build.
 * - A torn cell is stored beside each cell that has lost it, whose own costs stay as they are.
 * - A torn row loses its parent, so its zones get their own costs to the cells stored above it.
 */
export function splitEntries(
  { rows, cells }: Plan,
  ranges: Ranges,
  search: NodeSearch,
  { chunks, crowded, tears, mostEntries }: SplitTask,
): Split {
  const { blockRange, cellRange } = ranges;
  const blockAbove = (block: number): number => Math.floor(rows.parent[block * LANES] / LANES);
  const cellsBelow = childCells(cells, tears.cells);
  const blocksBelow = childLists(blockRange.length, blockAbove);
  const lostCells = lostMembers(cells, tears.cells);
  const hasLost = new Uint8Array(cells.parent.length);
  for (const cell of lostCells.keys()) hasLost[cell] = 1;
  const packer = new Packer(cells.parent.length);
  /** Those of the block that is being redone. */
  let columns: NewColumns;
  const split: Split = { replacements: new Map(), entriesGained: 0 };
  /** The blocks to redo, each with the cells handed down to it. */
  const pending = new Map<number, number[]>();
  /** The indices of the chunks that hold a pending block. */
  const touched = new Set<number>();
  /** The cells that each redone block now stores. */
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
  /** Marks the blocks of zones that lie under a torn row of this block. */
  const redoZonesFrom = (block: number): void => {
    if (lostBlocks(block).every((lost) => lost < 0)) return;
    if (blockRange[block] < 0) redo(block);
    for (const below of blocksBelow(block)) redoZonesFrom(below);
  };

  const store = (cell: number, costs: Float64Array): void => {
    columns.cells.push(cell);
    columns.costs.push(...costs);
    for (const cost of costs) if (cost < Infinity) split.entriesGained++;
  };
  const costsTo = (cell: number): Float64Array => {
    const at = search.find(cells.node[cell]);
    return search.costs.slice(at, at + LANES);
  };
  /** The rule of the build: open the cell, pass it to the blocks below, or store it. */
  const decide = (block: number, cell: number, passed: number[]): void => {
    const costs = costsTo(cell);
    const nearest = Math.min(...costs);
    if (nearest <= cellRange[cell] && cellRange[cell] > blockRange[block]) {
      for (const child of cellsBelow(cell)) decide(block, child, passed);
    } else if (nearest <= blockRange[block]) passed.push(cell);
    else store(cell, costs);
  };
  /** Gives the zones under a torn row their own costs to all that is stored above the tear. */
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

  /** Keeps the columns that still serve, and decides anew on the rest and on those handed down. */
  const rewrite = (chunk: Chunk, block: number, handedDown: number[]): NewColumns => {
    const open = handedDown.slice();
    columns = { kept: [], cells: [], costs: [] };
    const end = chunk.blockStart[block - chunk.firstBlock + 1];
    for (let column = chunk.blockStart[block - chunk.firstBlock]; column < end; column++) {
      const cell = chunk.cells[chunk.columns[column]];
      if (hasLost[cell]) open.push(...(lostCells.get(cell) as number[]));
      if (!isTooClose(chunk, block, column, ranges)) {
        columns.kept.push(column);
        continue;
      }
      open.push(cell);
      for (let lane = 0; lane < LANES; lane++) {
        if (costAt(chunk, column * LANES + lane) < Infinity) split.entriesGained--;
      }
    }
    search.start(rows.node.subarray(block * LANES, (block + 1) * LANES), Infinity);
    const passed: number[] = [];
    for (const cell of open) decide(block, cell, passed);
    for (const below of passed.length > 0 ? blocksBelow(block) : []) redo(below, passed);
    if (blockRange[block] < 0) storeLost(block);
    else {
      const kept = columns.kept.map((column) => chunk.cells[chunk.columns[column]]);
      redone.set(block, kept.concat(columns.cells));
    }
    return columns;
  };

  const losers = lostCells.size > 0 ? chunks.flatMap((chunk) => blocksStoring(chunk, hasLost)) : [];
  for (const block of [...crowded, ...losers]) redo(block);
  for (const row of tears.rows.keys()) redoZonesFrom(Math.floor(row / LANES));
  // A block comes after its parent, so one pass in order sees all that is handed down.
  for (const [index, chunk] of chunks.entries()) {
    if (!touched.has(index) || split.entriesGained > mostEntries) continue;
    const replaced = new Map<number, NewColumns>();
    for (let block = chunk.firstBlock; block < chunk.firstBlock + blockCount(chunk); block++) {
      const handedDown = pending.get(block);
      if (handedDown) replaced.set(block, rewrite(chunk, block, handedDown));
    }
    split.replacements.set(index, replaceBlocks(chunk, replaced, packer));
  }
  return split;
}

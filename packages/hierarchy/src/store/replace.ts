import { sharedCopy } from "@hierx/graph";
import { blockCount } from "./blocks.js";
import { blankCosts, copyCosts, setCosts } from "./codes.js";
import { type Chunk, LANES } from "./costs.js";
import { MAX_CELLS, type Packer } from "./pack.js";

/** A block's new columns: first those of its old ones that it keeps, then further cells. */
export interface NewColumns {
  kept: number[];
  cells: number[];
  /** `LANES` for each of `cells`. */
  costs: number[];
}

/** The chunks that hold a chunk's blocks once some have new columns. Other costs are copied as they are. */
export function replaceBlocks(
  chunk: Chunk,
  replaced: Map<number, NewColumns>,
  packer: Packer,
): Chunk[] {
  const { firstBlock } = chunk;
  const blockStart = [0];
  for (let at = 0; at < blockCount(chunk); at++) {
    const fresh = replaced.get(firstBlock + at);
    const oldCount = chunk.blockStart[at + 1] - chunk.blockStart[at];
    blockStart.push(blockStart[at] + (fresh ? fresh.kept.length + fresh.cells.length : oldCount));
  }
  // The old cells keep their indices, so that kept columns are copied whole.
  const indexOf = new Map<number, number>();
  const cells = Array.from(chunk.cells);
  for (let local = 0; local < cells.length; local++) indexOf.set(cells[local], local);
  const columns = new Uint32Array(blockStart[blockCount(chunk)]);
  const blank = blankCosts(chunk, LANES * columns.length);
  const [indices, values]: number[][] = [[], []];
  let next = 0;
  // The old columns that are yet to be copied, which lets neighbours go in one run.
  let [start, end] = [0, 0];
  const flush = (): void => {
    blank.costs.set(chunk.costs.subarray(LANES * start, LANES * end), LANES * next);
    columns.set(chunk.columns.subarray(start, end), next);
    next += end - start;
    start = end;
  };
  const keep = (first: number, last: number): void => {
    if (first !== end) {
      flush();
      start = first;
    }
    end = last;
  };
  for (let at = 0; at < blockCount(chunk); at++) {
    const fresh = replaced.get(firstBlock + at);
    if (!fresh) {
      keep(chunk.blockStart[at], chunk.blockStart[at + 1]);
      continue;
    }
    for (const column of fresh.kept) keep(column, column + 1);
    flush();
    for (let i = 0; i < fresh.costs.length; i++) {
      indices.push(LANES * next + i);
      values.push(fresh.costs[i]);
    }
    for (const cell of fresh.cells) {
      if (!indexOf.has(cell)) indexOf.set(cell, cells.push(cell) - 1);
      columns[next++] = indexOf.get(cell) as number;
    }
  }
  flush();
  const costs = setCosts(blank, indices, values);
  if (cells.length > MAX_CELLS) {
    const blocks = { firstBlock, blockStart, cells: columns.map((local) => cells[local]) };
    return packer.pack(blocks, (first, last) => copyCosts(costs, LANES * first, LANES * last));
  }
  return [
    {
      firstBlock,
      blockStart: sharedCopy(Uint32Array, blockStart),
      columns: sharedCopy(Uint16Array, columns),
      cells: sharedCopy(Uint32Array, cells),
      ...costs,
    },
  ];
}

import { type Chunk, LANES } from "../hierarchy.js";
import { blockCount } from "./blocks.js";
import { blankCosts, copyCosts, setCosts } from "./codes.js";
import type { Packer } from "./pack.js";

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
  const cells = new Uint32Array(blockStart[blockCount(chunk)]);
  const blank = blankCosts(chunk, LANES * cells.length);
  const [indices, values]: number[][] = [[], []];
  let next = 0;
  // The old columns that are yet to be copied, which lets neighbours go in one run.
  let [start, end] = [0, 0];
  const flush = (): void => {
    blank.costs.set(chunk.costs.subarray(LANES * start, LANES * end), LANES * next);
    while (start < end) cells[next++] = chunk.cells[chunk.columns[start++]];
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
    for (const [i, cost] of fresh.costs.entries()) {
      indices.push(LANES * next + i);
      values.push(cost);
    }
    for (const cell of fresh.cells) cells[next++] = cell;
  }
  flush();
  const costs = setCosts(blank, indices, values);
  return packer.pack({ firstBlock, blockStart, cells }, (first, last) =>
    last - first === cells.length ? costs : copyCosts(costs, LANES * first, LANES * last),
  );
}

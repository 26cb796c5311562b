import { InputError, sharedArray, sharedCopy } from "@hierx/graph";
import type { Chunk } from "./costs.js";

/** Columns are 16-bit indices into a chunk's own list of cells. */
export const MAX_CELLS = 0xffff;

/** Consecutive blocks, with each column as a cell of the whole hierarchy. */
export interface Blocks {
  firstBlock: number;
  blockStart: number[];
  cells: Uint32Array;
}

/** Cuts blocks into chunks, usually one, and gives each its own cells. Scratch space for one thread. */
export class Packer {
  /** Per cell, 1 more than its index in the chunk being packed. */
  private readonly localIndex: Uint16Array;

  constructor(cellCount: number) {
    this.localIndex = new Uint16Array(cellCount);
  }

  /** `costsOf` is asked for the costs of the columns from `start` up to `end`. */
  pack(
    { firstBlock, blockStart, cells }: Blocks,
    costsOf: (start: number, end: number) => Pick<Chunk, "costs" | "codeBase">,
  ): Chunk[] {
    const { localIndex } = this;
    const chunks: Chunk[] = [];
    for (let first = 0, end = 0; first < blockStart.length - 1; first = end) {
      const used: number[] = [];
      for (; end < blockStart.length - 1; end++) {
        if (used.length + blockStart[end + 1] - blockStart[end] > MAX_CELLS) break;
        for (let column = blockStart[end]; column < blockStart[end + 1]; column++) {
          if (localIndex[cells[column]] === 0) localIndex[cells[column]] = used.push(cells[column]);
        }
      }
      if (end === first) {
        throw new InputError(
          `Some nodes interact with over ${MAX_CELLS} separate groups, more than can be stored: use a lower accuracy or a smaller base radius, or \`method: "exact"\`.`,
        );
      }
      const start = blockStart[first];
      const columns = sharedArray(Uint16Array, blockStart[end] - start);
      for (let i = 0; i < columns.length; i++) columns[i] = localIndex[cells[start + i]] - 1;
      for (const cell of used) localIndex[cell] = 0;
      const starts = blockStart.slice(first, end + 1).map((column) => column - start);
      chunks.push({
        firstBlock: firstBlock + first,
        blockStart: sharedCopy(Uint32Array, starts),
        columns,
        cells: sharedCopy(Uint32Array, used),
        ...costsOf(start, blockStart[end]),
      });
    }
    return chunks;
  }
}

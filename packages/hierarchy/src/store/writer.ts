import { InputError, sharedArray, sharedCopy } from "@hierx/graph";
import { type Chunk, LANES } from "../hierarchy.js";
import { encodeCosts, keepAsFloats } from "./codes.js";

/** Columns are 16-bit indices into a chunk's own list of cells. */
const MAX_CELLS = 0xffff;

/** Collects blocks, column by column, and packs them into chunks. Scratch space for one thread. */
export class ChunkWriter {
  /** `LANES` costs for each column so far. `addColumn` may replace it. */
  costs = new Float32Array(1024 * LANES);
  cells = new Uint32Array(1024);
  columnCount = 0;
  private blockStart = [0];
  /** Per cell, 1 more than its index in the chunk being packed. */
  private readonly localIndex: Uint16Array;

  constructor(cellCount: number) {
    this.localIndex = new Uint16Array(cellCount);
  }

  /** Returns where in `costs` the column's costs go. */
  addColumn(cell: number): number {
    if (this.columnCount === this.cells.length) {
      const { cells, costs } = this;
      this.cells = new Uint32Array(2 * cells.length);
      this.cells.set(cells);
      this.costs = new Float32Array(2 * costs.length);
      this.costs.set(costs);
    }
    this.cells[this.columnCount] = cell;
    return LANES * this.columnCount++;
  }

  endBlock(): void {
    this.blockStart.push(this.columnCount);
  }

  clear(): void {
    this.blockStart = [0];
    this.columnCount = 0;
  }

  /** Packs the blocks written since the last call. Usually they fit one chunk. */
  finish(options: { firstBlock: number; compact: boolean; largestCost?: number }): Chunk[] {
    const { blockStart, cells, localIndex } = this;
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
          `Some nodes interact with over ${MAX_CELLS} separate groups, more than can be stored: use a lower accuracy or a smaller base radius, or --method exact.`,
        );
      }
      const start = blockStart[first];
      const columns = sharedArray(Uint16Array, blockStart[end] - start);
      for (let i = 0; i < columns.length; i++) columns[i] = localIndex[cells[start + i]] - 1;
      for (const cell of used) localIndex[cell] = 0;
      const costs = this.costs.subarray(LANES * start, LANES * blockStart[end]);
      const starts = blockStart.slice(first, end + 1).map((column) => column - start);
      chunks.push({
        firstBlock: options.firstBlock + first,
        blockStart: sharedCopy(Uint32Array, starts),
        columns,
        cells: sharedCopy(Uint32Array, used),
        ...(options.compact ? encodeCosts(costs, options.largestCost) : keepAsFloats(costs)),
      });
    }
    this.clear();
    return chunks;
  }
}

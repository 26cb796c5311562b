import { encodeCosts, keepAsFloats } from "./codes.js";
import { type Chunk, LANES } from "./costs.js";
import { Packer } from "./pack.js";

/** Collects blocks, column by column, and packs them into chunks. Scratch space for one thread. */
export class ChunkWriter {
  /** `LANES` costs for each column so far. `addColumn` may replace it. */
  costs = new Float32Array(1024 * LANES);
  cells = new Uint32Array(1024);
  columnCount = 0;
  private blockStart = [0];
  private readonly packer: Packer;

  constructor(cellCount: number) {
    this.packer = new Packer(cellCount);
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
    const { blockStart, cells } = this;
    const { firstBlock, compact, largestCost } = options;
    const chunks = this.packer.pack({ firstBlock, blockStart, cells }, (start, end) => {
      const costs = this.costs.subarray(LANES * start, LANES * end);
      return compact ? encodeCosts(costs, largestCost) : keepAsFloats(costs);
    });
    this.clear();
    return chunks;
  }
}

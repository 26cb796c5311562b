import { blockCount, type Chunk, chunkIndexOf, LANES } from "@hierx/hierarchy/internal";
import type { DecayFunction } from "../decay/decay.js";

export interface LayeredCosts {
  chunks: readonly Chunk[];
  parent: Int32Array;
  /** Rows from here on are layer 0. */
  firstZoneRow: number;
}

/**
 * The paper's `F - Corr`. The correction of a pair is `F` of its groups in the nearest coarser layer
 * that stores them. Scratch space for one thread.
 *
 * Above layer 0 a group's weight with itself is taken as 0. The layer below stores every pair in the
 * group, so the value cancels whatever it is, and `f(0)` would cost digits in doing so.
 */
export class Corrections {
  /** Per cell: `F` from the row that `heldRow` names. Layers have separate cells, so never clash. */
  private readonly held: Float64Array;
  private readonly heldRow: Int32Array;
  /** By height above the row at hand, the ancestor whose weights are held. */
  private readonly loaded: number[] = [];

  constructor(
    private readonly layers: LayeredCosts,
    private readonly f: DecayFunction,
    private readonly options: { scale: number; selfInteraction: boolean },
  ) {
    this.held = new Float64Array(layers.firstZoneRow);
    this.heldRow = new Int32Array(layers.firstZoneRow).fill(-1);
  }

  write(chunk: Chunk, weights: Float32Array): void {
    const { blockStart, columns, cells, costs } = chunk;
    const { parent, firstZoneRow } = this.layers;
    const { f, held, heldRow, loaded } = this;
    const unit = 1 / this.options.scale;
    loaded.length = 0;
    for (let row = chunk.firstBlock * LANES, i = 0; i < blockCount(chunk) * LANES; i++, row++) {
      const keepsSelf = row >= firstZoneRow && this.options.selfInteraction;
      const group = parent[row];
      if (group >= 0 && loaded[0] !== group) this.load(group, 0);
      for (
        let column = blockStart[i >> 3], end = blockStart[(i >> 3) + 1];
        column < end;
        column++
      ) {
        const entry = column * LANES + (i & 7);
        const cost = costs[entry];
        if (Number.isNaN(cost)) {
          weights[entry] = 0;
          continue;
        }
        const cell = cells[columns[column]];
        let weight = cost === Infinity || (cell === row && !keepsSelf) ? 0 : f(cost);
        if (group >= 0) {
          const above = parent[cell];
          weight -= heldRow[above] === group ? held[above] : this.farther(group, above);
        }
        weights[entry] = weight * unit;
      }
    }
  }

  private farther(row: number, cell: number): number {
    const { parent } = this.layers;
    let group = parent[row];
    for (let above = parent[cell], height = 1; group >= 0; above = parent[above], height++) {
      if (this.loaded[height] !== group) this.load(group, height);
      if (this.heldRow[above] === group) return this.held[above];
      group = parent[group];
    }
    return 0;
  }

  private load(row: number, height: number): void {
    const { chunks } = this.layers;
    const block = Math.floor(row / LANES);
    const { firstBlock, blockStart, columns, cells, costs } = chunks[chunkIndexOf(chunks, block)];
    const end = blockStart[block - firstBlock + 1];
    for (let column = blockStart[block - firstBlock]; column < end; column++) {
      const cost = costs[column * LANES + (row % LANES)];
      if (Number.isNaN(cost)) continue;
      const cell = cells[columns[column]];
      this.held[cell] = cell === row || cost === Infinity ? 0 : this.f(cost);
      this.heldRow[cell] = row;
    }
    this.loaded[height] = row;
  }
}

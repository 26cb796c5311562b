import { defineJob } from "@hierx/parallel";
import type { Contraction } from "@hierx/sweep/internal";
import { createLaneSearch } from "@hierx/sweep/internal";
import { type Chunk, LANES } from "../store/costs.js";
import { ChunkWriter } from "../store/writer.js";

export interface LayerPlan {
  /** With the layer's representatives in its core, so that a search meets all within its bound. */
  contraction: Contraction;
  places: Int32Array;
  parent: Int32Array;
  /** The layer's row at each place, or -1. */
  rowAtPlace: Int32Array;
  cutoff: number;
  /** No two members of a group in the next layer are farther apart. */
  siblingBound: number;
}

export interface BlockRun {
  firstBlock: number;
  endBlock: number;
  /** Only count the columns that a cutoff of this share would give. */
  dryShare?: number;
}

interface Stored {
  chunks: Chunk[];
  /** The largest cost of each block. */
  reach: Float32Array;
  columns: number;
  entries: number;
  nodesExplored: number;
}

/** Stores each pair within the cutoff, and each pair that shares a group in the next layer. */
export const layerCostsJob = defineJob<LayerPlan, BlockRun, Stored>({
  name: "hierx.layerCosts",
  module: import.meta.url,
  start({ contraction, places, parent, rowAtPlace, cutoff, siblingBound }) {
    const search = createLaneSearch(contraction);
    const writer = new ChunkWriter(places.length);

    const siblingsAreWithinCutoff = (firstRow: number): boolean => {
      for (let row = firstRow; row < firstRow + LANES; row++) {
        if (parent[row] < 0) continue;
        let sibling = row;
        while (parent[sibling - 1] === parent[row]) sibling--;
        for (; parent[sibling] === parent[row]; sibling++) {
          const at = search.find(places[sibling]);
          if (search.costs[at + row - firstRow] > cutoff) return false;
        }
      }
      return true;
    };

    const storeBlock = (block: number, share: number): { entries: number; farthest: number } => {
      const firstRow = block * LANES;
      const sources = places.subarray(firstRow, firstRow + LANES);
      search.start(sources, share * cutoff);
      if (share === 1 && !siblingsAreWithinCutoff(firstRow)) search.start(sources, siblingBound);
      const limit = Math.min(share * cutoff, Number.MAX_VALUE);
      const touched = search.touched();
      let entries = 0;
      let farthest = 0;
      for (let i = 0; i < touched.length; i++) {
        const cell = rowAtPlace[touched[i]];
        if (cell < 0) continue;
        const from = search.find(touched[i]);
        const { costs } = search;
        const group = parent[cell] < 0 ? -2 : parent[cell];
        const to = writer.addColumn(cell);
        const stored = writer.costs;
        const before = entries;
        for (let lane = 0; lane < LANES; lane++) {
          const cost = costs[from + lane];
          if (cost <= limit || (share === 1 && parent[firstRow + lane] === group)) {
            stored[to + lane] = cost;
            if (cost > farthest) farthest = cost;
            entries++;
          } else stored[to + lane] = Number.NaN;
        }
        if (entries === before) writer.columnCount--;
      }
      writer.endBlock();
      return { entries, farthest };
    };

    return ({ firstBlock, endBlock, dryShare }) => {
      const exploredBefore = search.explored;
      let entries = 0;
      writer.clear();
      const reach = new Float32Array(endBlock - firstBlock);
      for (let block = firstBlock; block < endBlock; block++) {
        const stored = storeBlock(block, dryShare ?? 1);
        entries += stored.entries;
        reach[block - firstBlock] = stored.farthest;
      }
      const columns = writer.columnCount;
      const chunks = dryShare ? [] : writer.finish({ firstBlock, compact: false });
      return { chunks, reach, columns, entries, nodesExplored: search.explored - exploredBefore };
    };
  },
});

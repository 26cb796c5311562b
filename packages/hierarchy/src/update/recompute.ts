import type { Contraction } from "@hierx/graph/internal";
import { FEW_COLUMNS, meanCosts } from "../adaptive/probes.js";
import { type Chunk, type Forest, LANES, PROBES, type RowOffsets } from "../hierarchy.js";
import type { LaneSearch } from "../search/lane-search.js";
import { costAt, rounded, withCosts } from "../store/codes.js";

/** Covers the rounding of a stored cost. */
export const STORED_SLACK = 1.0003;
/** Tried in turn, as multiples of the block's old reach. */
const BOUNDS = [1, 4, 16];
const NO_COSTS = new Float32Array();

export interface RecomputePlan {
  contraction: Contraction;
  rows: Forest;
  cells: Forest;
  /**
   * By place, the least cost of getting to and across a changed arc, and of getting on from one.
   * `-Infinity` marks a representative whose costs must be found again in any case.
   */
  toChange: Float32Array;
  fromChange: Float32Array;
  /** Whether a pair that was out of reach may be back, so that a block's reach says nothing. */
  mayReconnect: boolean;
  /** Copies, which the tasks write to. */
  reach: Float32Array;
  rowOffsets?: RowOffsets;
}

export interface Recomputed {
  /** Absent if no cost changed. */
  costs?: Pick<Chunk, "costs" | "codeBase">;
  changedBlocks: number[];
  entriesRecomputed: number;
  entriesChanged: number;
  /** How many more pairs can be reached. */
  entriesGained: number;
}

interface Patch extends Omit<Recomputed, "costs" | "entriesChanged"> {
  indices: number[];
  values: number[];
}

/** Finds again the costs of those blocks that have a path which could cross a changed arc. */
export class Recomputer {
  private readonly sources = new Int32Array(LANES);
  /** `toChange` of each source. */
  private readonly there = new Float64Array(LANES);
  private readonly means = new Float64Array(LANES);
  private lastParent = -1;

  constructor(
    private readonly plan: RecomputePlan,
    private readonly search: LaneSearch,
  ) {}

  run(chunk: Chunk, blocks: number[]): Recomputed {
    const { rows, toChange, fromChange, reach, rowOffsets } = this.plan;
    const { search, sources, there, means } = this;
    const placeAt = (column: number): number =>
      this.placeOfCell(chunk.cells[chunk.columns[column]]);
    const patch: Patch = {
      indices: [],
      values: [],
      changedBlocks: [],
      entriesRecomputed: 0,
      entriesGained: 0,
    };
    this.lastParent = -1;

    for (const block of blocks) {
      let nearest = Infinity;
      for (let lane = 0; lane < LANES; lane++) {
        const node = rows.node[block * LANES + lane];
        sources[lane] = node < 0 ? -1 : this.plan.contraction.nodeToPlace[node];
        there[lane] = node < 0 ? Infinity : toChange[sources[lane]];
        nearest = Math.min(nearest, there[lane]);
      }
      const first = chunk.blockStart[block - chunk.firstBlock];
      const end = chunk.blockStart[block - chunk.firstBlock + 1];
      const limit = this.plan.mayReconnect ? Infinity : reach[block] * STORED_SLACK;
      const touched = nearest === -Infinity || this.anyCrosses(chunk, block, nearest, limit);
      // A block's own probes are among its columns or these.
      const parent = Math.floor(rows.parent[block * LANES] / LANES);
      const inherited = this.probesOf(parent);
      const probeCosts =
        rowOffsets?.probeCosts.subarray(block * PROBES, (block + 1) * PROBES) ?? NO_COSTS;
      const mayCross = (place: number, i: number): boolean =>
        limit === Infinity || !(nearest + fromChange[place] > probeCosts[i] * STORED_SLACK);
      if (!touched && !inherited.some(mayCross)) continue;

      const own = touched || end - first < FEW_COLUMNS ? this.probesOf(block) : [];
      const targets: number[] = [];
      for (let column = first; touched && column < end; column++) targets.push(placeAt(column));
      const isStored = (i: number, lane: number): boolean =>
        i >= targets.length || !Number.isNaN(chunk.costs[(first + i) * LANES + lane]);
      const found = this.searchFarEnough(targets.concat(inherited, own), isStored, block, parent);
      reach[block] = Math.max(found, touched ? 0 : reach[block]);
      const changedBefore = patch.indices.length;
      this.compare(chunk, first, targets, patch);
      if (patch.indices.length > changedBefore) patch.changedBlocks.push(block);
      if (!rowOffsets) continue;
      meanCosts(search, inherited, means, probeCosts);
      rowOffsets.arrive.set(means, block * LANES);
      if (own.length === 0) continue;
      meanCosts(search, own, means);
      rowOffsets.depart.set(means, block * LANES);
    }
    const { indices, values, ...counts } = patch;
    const costs = indices.length > 0 ? withCosts(chunk, indices, values) : undefined;
    return { ...counts, costs, entriesChanged: indices.length };
  }

  private placeOfCell(cell: number): number {
    return this.plan.contraction.nodeToPlace[this.plan.cells.node[cell]];
  }

  private probesOf(block: number): number[] {
    const { rowOffsets } = this.plan;
    const places: number[] = [];
    if (!rowOffsets || block < 0) return places;
    for (let i = rowOffsets.probeStart[block]; i < rowOffsets.probeStart[block + 1]; i++) {
      places.push(this.placeOfCell(rowOffsets.probes[i]));
    }
    return places;
  }

  private anyCrosses(chunk: Chunk, block: number, nearest: number, limit: number): boolean {
    const { blockStart, columns, cells, firstBlock } = chunk;
    const { fromChange } = this.plan;
    const end = blockStart[block - firstBlock + 1];
    for (let column = blockStart[block - firstBlock]; column < end; column++) {
      const onward = fromChange[this.placeOfCell(cells[columns[column]])];
      if (!(nearest + onward > limit) && this.crosses(chunk, column, onward)) return true;
    }
    return false;
  }

  /** Whether a path by way of the change is as cheap as one of a column's costs. */
  private crosses(chunk: Chunk, column: number, onward: number): boolean {
    if (onward === -Infinity) return true;
    for (let lane = 0; lane < LANES; lane++) {
      const via = this.there[lane] + onward;
      if (via <= costAt(chunk, column * LANES + lane) * STORED_SLACK && via < Infinity) return true;
    }
    return false;
  }

  private compare(chunk: Chunk, firstColumn: number, targets: number[], patch: Patch): void {
    for (let i = 0; i < targets.length; i++) {
      const survey = this.search.survey(targets[i]);
      for (let lane = 0; lane < LANES; lane++) {
        const index = (firstColumn + i) * LANES + lane;
        const was = costAt(chunk, index);
        if (this.sources[lane] < 0 || Number.isNaN(was)) continue;
        const is = rounded(chunk, survey[lane]);
        patch.entriesRecomputed++;
        if (is === was) continue;
        patch.entriesGained += Number(is < Infinity) - Number(was < Infinity);
        patch.indices.push(index);
        patch.values.push(is);
      }
    }
  }

  /** Widens the search until every cost that is needed is certain. Returns the largest. */
  private searchFarEnough(
    places: number[],
    isStored: (i: number, lane: number) => boolean,
    block: number,
    parent: number,
  ): number {
    const { search, sources } = this;
    // A power of two, so that siblings mostly have the same bound and can share their descent.
    const least = 2 ** Math.ceil(Math.log2(this.plan.reach[block] * STORED_SLACK));
    const isSibling = parent >= 0 && parent === this.lastParent;
    this.lastParent = parent;
    for (let attempt = 0; ; attempt++) {
      const bound = attempt < BOUNDS.length ? BOUNDS[attempt] * least : Infinity;
      search.start(sources, bound, isSibling);
      let reach = 0;
      let certain = true;
      for (let i = 0; certain && i < places.length; i++) {
        const at = search.find(places[i]);
        const { costs } = search;
        for (let lane = 0; lane < LANES; lane++) {
          const cost = costs[at + lane];
          if (cost <= reach || sources[lane] < 0 || !isStored(i, lane)) continue;
          if (cost > bound) certain = false;
          else if (cost < Infinity) reach = cost;
        }
      }
      if (certain) return reach;
    }
  }
}

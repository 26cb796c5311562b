// Searches again the stored costs, and the mean costs to probes, that risk.ts cannot clear.
import type { NodeSearch } from "@hierx/sweep/internal";
import { FEW_COLUMNS, meanCosts } from "../adaptive/probes.js";
import { blockCount } from "../store/blocks.js";
import { copyCosts, costAt, rounded, setCosts } from "../store/codes.js";
import { type Chunk, LANES } from "../store/costs.js";
import type { Plan } from "./plan.js";
import { createRisk, type Risk, STORED_SLACK } from "./risk.js";

/** Tried in turn, as multiples of the block's old reach. */
const BOUNDS = [1, 4, 16];

export interface Recomputed {
  /** Absent if no cost changed. */
  costs?: Pick<Chunk, "costs" | "codeBase">;
  changedBlocks: number[];
  entriesRecomputed: number;
  entriesChanged: number;
  /** How many more pairs can be reached. */
  entriesGained: number;
}

/** The new costs of a chunk, by their index in it. */
interface Patch extends Omit<Recomputed, "costs" | "entriesChanged"> {
  indices: number[];
  values: number[];
}

/** Finds again those costs that have a path which could cross a changed arc. */
export class Recomputer {
  private readonly risk: Risk;
  private readonly sources = new Int32Array(LANES);
  private readonly means = new Float64Array(LANES);
  private lastParent = -1;

  constructor(
    private readonly plan: Plan,
    private readonly search: NodeSearch,
  ) {
    this.risk = createRisk(plan);
  }

  run(chunk: Chunk): Recomputed {
    const { rows, cells, reach } = this.plan;
    const { oldOffsets, newOffsets } = this.plan.adaptive ?? {};
    const { search, means, risk } = this;
    const patch: Patch = {
      indices: [],
      values: [],
      changedBlocks: [],
      entriesRecomputed: 0,
      entriesGained: 0,
    };
    this.lastParent = -1;
    const firstRow = chunk.firstBlock * LANES;
    for (const key of ["arrive", "depart"] as const) {
      const old = oldOffsets?.[key].subarray(firstRow, firstRow + blockCount(chunk) * LANES);
      if (old) newOffsets?.[key].set(old, firstRow);
    }

    for (const block of risk.blocksOf(chunk)) {
      const columns = risk.columnsOf(chunk, block);
      const parent = Math.floor(rows.parent[block * LANES] / LANES);
      const inherited = risk.probesOf(parent);
      const at = block - chunk.firstBlock;
      const hasFew = chunk.blockStart[at + 1] - chunk.blockStart[at] < FEW_COLUMNS;
      // A block's own probes are among its columns or, if those are few, its parent's probes.
      const own = columns.length > 0 || hasFew ? risk.probesOf(block) : [];
      if (columns.length + inherited.length + own.length === 0) continue;

      this.sources.set(rows.node.subarray(block * LANES, (block + 1) * LANES));
      const targets = columns.map((column) => cells.node[chunk.cells[chunk.columns[column]]]);
      const isStored = (i: number, lane: number): boolean =>
        i >= columns.length || !Number.isNaN(chunk.costs[columns[i] * LANES + lane]);
      const found = this.searchFarEnough(targets.concat(inherited, own), isStored, block, parent);
      reach[block] = Math.max(found, reach[block]);
      const changedBefore = patch.indices.length;
      this.compare(chunk, columns, targets, patch);
      if (patch.indices.length > changedBefore) patch.changedBlocks.push(block);
      if (inherited.length > 0) {
        meanCosts(search, inherited, means);
        newOffsets?.arrive.set(means, block * LANES);
      }
      if (own.length > 0) {
        meanCosts(search, own, means);
        newOffsets?.depart.set(means, block * LANES);
      }
    }
    const { indices, values, ...counts } = patch;
    const costs = indices.length > 0 ? setCosts(copyCosts(chunk), indices, values) : undefined;
    return { ...counts, costs, entriesChanged: indices.length };
  }

  /** Adds to the patch each cost of these columns that differs from what the search has found. */
  private compare(chunk: Chunk, columns: number[], targets: number[], patch: Patch): void {
    for (let i = 0; i < targets.length; i++) {
      const survey = this.search.survey(targets[i]);
      for (let lane = 0; lane < LANES; lane++) {
        const index = columns[i] * LANES + lane;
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
    targets: number[],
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
      for (let i = 0; certain && i < targets.length; i++) {
        const at = search.find(targets[i]);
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

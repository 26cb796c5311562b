import type { Contraction } from "@hierx/graph/internal";
import { meanCosts } from "../adaptive/probes.js";
import { type Chunk, type Forest, LANES, type RowOffsets } from "../hierarchy.js";
import type { LaneSearch } from "../search/lane-search.js";
import { costAt, rounded, withCosts } from "../store/codes.js";

/** Covers the rounding of a stored cost. */
export const STORED_SLACK = 1.0003;
/** Tried in turn, as multiples of the block's old reach. */
const BOUNDS = [1.25, 4, 16];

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
  /** Copies, which the tasks write to. */
  reach: Float32Array;
  rowOffsets?: RowOffsets;
}

export interface Recomputed {
  /** Absent if no cost changed. */
  costs?: Pick<Chunk, "costs" | "codeBase">;
  entriesRecomputed: number;
  entriesChanged: number;
  /** How many more pairs can be reached. */
  entriesGained: number;
}

/** Finds again the costs of those blocks that have a path which could cross a changed arc. */
export class Recomputer {
  private readonly sources = new Int32Array(LANES);
  private readonly means = new Float64Array(LANES);

  constructor(
    private readonly plan: RecomputePlan,
    private readonly search: LaneSearch,
  ) {}

  run(chunk: Chunk, blocks: number[]): Recomputed {
    const { rows, cells, contraction, reach, rowOffsets } = this.plan;
    const { search, sources, means } = this;
    const placeOf = (node: number): number => (node < 0 ? -1 : contraction.nodeToPlace[node]);
    const probesOf = (block: number): number[] =>
      rowOffsets && block >= 0
        ? Array.from(
            rowOffsets.probes.subarray(
              rowOffsets.probeStart[block],
              rowOffsets.probeStart[block + 1],
            ),
            (cell) => placeOf(cells.node[cell]),
          )
        : [];
    const result = { entriesRecomputed: 0, entriesGained: 0 };
    const indices: number[] = [];
    const values: number[] = [];

    for (const block of blocks) {
      const first = chunk.blockStart[block - chunk.firstBlock];
      const columns = chunk.columns.subarray(first, chunk.blockStart[block - chunk.firstBlock + 1]);
      const targets: number[] = [];
      for (const column of columns) targets.push(placeOf(cells.node[chunk.cells[column]]));
      const inherited = probesOf(Math.floor(rows.parent[block * LANES] / LANES));
      const own = probesOf(block);
      const probes = [...inherited, ...own];
      for (let lane = 0; lane < LANES; lane++)
        sources[lane] = placeOf(rows.node[block * LANES + lane]);
      // NaN where none is stored.
      const oldCost = (i: number, lane: number): number =>
        costAt(chunk, (first + i) * LANES + lane);
      const touched = this.isTouched(targets, oldCost) ? targets : [];
      // The costs to probes are not kept, so the block's reach stands in for them.
      if (touched.length === 0 && !this.isTouched(probes, () => reach[block])) continue;

      const isStored = (i: number, lane: number): boolean =>
        i >= touched.length || !Number.isNaN(oldCost(i, lane));
      const found = this.searchFarEnough(touched.concat(probes), isStored, reach[block]);
      reach[block] = Math.max(found, touched.length === targets.length ? 0 : reach[block]);
      for (const [i, place] of touched.entries()) {
        const at = search.find(place);
        for (let lane = 0; lane < LANES; lane++) {
          const was = oldCost(i, lane);
          if (sources[lane] < 0 || Number.isNaN(was)) continue;
          const is = rounded(chunk, search.costs[at + lane]);
          result.entriesRecomputed++;
          if (is === was) continue;
          result.entriesGained += Number(is < Infinity) - Number(was < Infinity);
          indices.push((first + i) * LANES + lane);
          values.push(is);
        }
      }
      if (!rowOffsets) continue;
      meanCosts(search, inherited, means);
      rowOffsets.arrive.set(means, block * LANES);
      meanCosts(search, own, means);
      rowOffsets.depart.set(means, block * LANES);
    }
    const costs = indices.length > 0 ? withCosts(chunk, indices, values) : undefined;
    return { ...result, costs, entriesChanged: indices.length };
  }

  private isTouched(places: number[], oldCost: (i: number, lane: number) => number): boolean {
    const { toChange, fromChange } = this.plan;
    for (let lane = 0; lane < LANES; lane++) {
      if (this.sources[lane] < 0) continue;
      const there = toChange[this.sources[lane]];
      if (there === -Infinity) return true;
      for (let i = 0; i < places.length; i++) {
        const onward = fromChange[places[i]];
        if (onward === -Infinity) return true;
        if (there + onward < Infinity && there + onward <= oldCost(i, lane) * STORED_SLACK)
          return true;
      }
    }
    return false;
  }

  /** Widens the search until every cost that is needed is certain. Returns the largest. */
  private searchFarEnough(
    places: number[],
    isStored: (i: number, lane: number) => boolean,
    oldReach: number,
  ): number {
    const { search, sources } = this;
    for (let attempt = 0; ; attempt++) {
      const bound = attempt < BOUNDS.length ? BOUNDS[attempt] * oldReach : Infinity;
      search.start(sources, bound);
      let reach = 0;
      let certain = true;
      for (let i = 0; certain && i < places.length; i++) {
        const at = search.find(places[i]);
        for (let lane = 0; lane < LANES; lane++) {
          if (sources[lane] < 0 || !isStored(i, lane)) continue;
          const cost = search.costs[at + lane];
          if (cost > bound) certain = false;
          else if (cost > reach && cost < Infinity) reach = cost;
        }
      }
      if (certain) return reach;
    }
  }
}

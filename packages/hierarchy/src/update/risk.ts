import { AS_DESTINATION, AS_ORIGIN } from "@hierx/graph/internal";
import { type Chunk, LANES } from "../hierarchy.js";
import { blockCount } from "../store/blocks.js";
import { costAt } from "../store/codes.js";
import { MAX_CELLS } from "../store/pack.js";
import { costAcross, costOnward, type Plan, SUSPECT } from "./plan.js";

/** Covers the rounding of a stored cost. */
export const STORED_SLACK = 1.0003;

/** Tells which costs of a chunk could have changed. Scratch space for one thread. */
export class Risk {
  /** The exposure of each of the chunk's own cells. */
  private readonly local = new Uint8Array(MAX_CELLS);
  /** Per lane, the cost to the change and across it; and the same where the origin is exposed. */
  private readonly across = new Float64Array(LANES);
  private readonly acrossIfExposed = new Float64Array(LANES);
  /** The least of each, and the most that a cost of the block can be. */
  private nearest = 0;
  private nearestExposed = 0;
  private limit = 0;

  constructor(private readonly plan: Plan) {}

  /** The blocks of a chunk that are worth looking at. The other methods then speak of that chunk. */
  blocksOf(chunk: Chunk): number[] {
    const { rows, cellExposure, rowExposure } = this.plan;
    const { local } = this;
    let ofColumns = 0;
    for (let i = 0; i < chunk.cells.length; i++) {
      local[i] = cellExposure[chunk.cells[i]];
      ofColumns |= local[i];
    }
    const blocks: number[] = [];
    let lastAbove = -1;
    let ofTargets = ofColumns;
    for (let block = chunk.firstBlock; block < chunk.firstBlock + blockCount(chunk); block++) {
      const above = Math.floor(rows.parent[block * LANES] / LANES);
      if (above !== lastAbove) ofTargets = ofColumns | this.exposureOfProbes(above);
      lastAbove = above;
      let atRisk = (ofTargets & SUSPECT) > 0;
      for (let row = block * LANES; !atRisk && row < (block + 1) * LANES; row++) {
        const counts = rowExposure[row] & AS_ORIGIN || ofTargets & AS_DESTINATION;
        if (!counts || rows.node[row] < 0) continue;
        atRisk = !(costAcross(this.plan, rows.node[row]) > this.limitOf(block));
      }
      if (atRisk) blocks.push(block);
    }
    return blocks;
  }

  /** A block's columns at risk. `probesOf` then speaks of the costs from that block. */
  columnsOf(chunk: Chunk, block: number): number[] {
    this.enter(block);
    const { local } = this;
    const { columns, cells, blockStart, firstBlock } = chunk;
    const needsExposure = this.nearestExposed === Infinity;
    const atRisk: number[] = [];
    const end = blockStart[block - firstBlock + 1];
    for (let column = blockStart[block - firstBlock]; column < end; column++) {
      if (needsExposure && !(local[columns[column]] & AS_DESTINATION)) continue;
      const cell = cells[columns[column]];
      if (this.isInReach(cell) && this.crosses(chunk, column, cell)) atRisk.push(column);
    }
    return atRisk;
  }

  /** The nodes of a block's probes, or none if the costs to all of them are safe. */
  probesOf(block: number): number[] {
    const { rowOffsets, cells } = this.plan;
    if (!rowOffsets || block < 0) return [];
    const { probes, probeStart } = rowOffsets;
    const end = probeStart[block + 1];
    let safe = probeStart[block];
    while (safe < end && !this.isInReach(probes[safe])) safe++;
    const nodes: number[] = [];
    for (let i = probeStart[block]; safe < end && i < end; i++) nodes.push(cells.node[probes[i]]);
    return nodes;
  }

  private limitOf(block: number): number {
    return this.plan.mayReconnect ? Infinity : this.plan.reach[block] * STORED_SLACK;
  }

  private exposureOfProbes(block: number): number {
    const { rowOffsets, cellExposure } = this.plan;
    if (!rowOffsets || block < 0) return 0;
    const { probes, probeStart } = rowOffsets;
    let exposure = 0;
    for (let i = probeStart[block]; i < probeStart[block + 1]; i++) {
      exposure |= cellExposure[probes[i]];
    }
    return exposure;
  }

  private enter(block: number): void {
    const { plan, across, acrossIfExposed } = this;
    this.nearest = this.nearestExposed = Infinity;
    for (let lane = 0, row = block * LANES; lane < LANES; lane++, row++) {
      across[lane] = plan.rows.node[row] < 0 ? Infinity : costAcross(plan, plan.rows.node[row]);
      acrossIfExposed[lane] = plan.rowExposure[row] & AS_ORIGIN ? across[lane] : Infinity;
      this.nearest = Math.min(this.nearest, across[lane]);
      this.nearestExposed = Math.min(this.nearestExposed, acrossIfExposed[lane]);
    }
    this.limit = this.limitOf(block);
  }

  /** Whether a path to a cell by way of the change is within the block's reach. */
  private isInReach(cell: number): boolean {
    const { plan } = this;
    const isExposed = plan.cellExposure[cell] & AS_DESTINATION;
    if (!isExposed && this.nearestExposed === Infinity) return false;
    const nearest = isExposed ? this.nearest : this.nearestExposed;
    return !(nearest + costOnward(plan, plan.cells.node[cell]) > this.limit);
  }

  /** Whether such a path is as cheap as one of a column's costs. */
  private crosses(chunk: Chunk, column: number, cell: number): boolean {
    const { plan } = this;
    const across = plan.cellExposure[cell] & AS_DESTINATION ? this.across : this.acrossIfExposed;
    const onward = costOnward(plan, plan.cells.node[cell]);
    if (onward === -Infinity || this.nearest === -Infinity) return true;
    for (let lane = 0; lane < LANES; lane++) {
      const via = across[lane] + onward;
      if (via <= costAt(chunk, column * LANES + lane) * STORED_SLACK && via < Infinity) return true;
    }
    return false;
  }
}

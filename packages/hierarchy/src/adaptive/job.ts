import { seededRandom } from "@hierx/graph";
import { defineJob } from "@hierx/parallel";
import { type Chunk, LANES, type Ratios } from "../store/costs.js";
import { recordTrials } from "./calibrate.js";
import type { DetourSums } from "./offsets.js";
import { PairFinder, type Pending, type Trees } from "./pairs.js";
import { zonesIn } from "./split.js";

export interface StoreTask {
  ratios: Ratios;
  compact: boolean;
  blocks: Pending[];
  /** Whether to do the blocks below as well, or to hand them back. */
  deep: boolean;
  trialsPerZone: number;
}

/** Rows and blocks are counted from the task's first. A parent `p` of an earlier task is `-2 - p`. */
export interface Stored {
  chunks: Chunk[];
  node: Int32Array;
  parent: Int32Array;
  arrive: Float32Array;
  depart: Float32Array;
  range: Float32Array;
  reach: Float32Array;
  probeCounts: Uint32Array;
  probes: Uint32Array;
  detours: DetourSums;
  trials: DetourSums;
  below: Pending[];
  entries: number;
  nodesExplored: number;
}

export interface SampleTask {
  ratios: Ratios;
  blocks: Pending[];
  /** Origins to follow down, as rising positions among the zones of `blocks`. */
  positions: number[];
}

/** Sums over the sampled origins of what a build would need per origin. */
export interface Sampled {
  columns: number;
  entries: number;
  work: number;
}

function store(finder: PairFinder, { origins, destinations }: Trees, task: StoreTask): Stored {
  const exploredBefore = finder.search.explored;
  const [node, parent, arrive, depart, range, reach, probeCounts, probes]: number[][] = Array.from(
    { length: 8 },
    () => [],
  );
  let entries = 0;
  const random = seededRandom(task.blocks[0].cells[0]);
  const storeBlock = (block: Pending): Pending[] => {
    const firstColumn = finder.writer.columnCount;
    const below = finder.process(block, node.length);
    const count = task.trialsPerZone * zonesIn(origins, block.cells);
    recordTrials(finder, destinations, { firstColumn, count, random });
    for (let lane = 0; lane < LANES; lane++) {
      const isRow = lane < block.cells.length;
      node.push(isRow ? origins.node[block.cells[lane]] : -1);
      parent.push(isRow ? block.parents[lane] : -1);
      arrive.push(finder.arrive[lane]);
      depart.push(finder.depart[lane]);
    }
    range.push(finder.range);
    reach.push(finder.reach);
    probeCounts.push(finder.probes.length);
    probes.push(...finder.probes);
    entries += finder.entries;
    return below;
  };
  // Siblings are done in a row, since they ask for the same cells, and then each one's subtree.
  const storeAll = (siblings: Pending[]): void => {
    for (const below of siblings.map(storeBlock)) storeAll(below);
  };
  if (task.deep) storeAll(task.blocks);
  const handedBack = task.deep ? [] : task.blocks.flatMap(storeBlock);
  return {
    chunks: finder.writer.finish({
      firstBlock: 0,
      compact: task.compact,
      largestCost: reach.reduce((a, b) => Math.max(a, b), 0),
    }),
    node: new Int32Array(node),
    parent: new Int32Array(parent),
    arrive: new Float32Array(arrive),
    depart: new Float32Array(depart),
    range: new Float32Array(range),
    reach: new Float32Array(reach),
    probeCounts: new Uint32Array(probeCounts),
    probes: new Uint32Array(probes),
    detours: finder.detours.take(),
    trials: finder.trials.take(),
    below: handedBack,
    entries,
    nodesExplored: finder.search.explored - exploredBefore,
  };
}

/** Does the blocks above some origins, and charges each origin its share of them. */
function sample(finder: PairFinder, { origins }: Trees, task: SampleTask): Sampled {
  const total: Sampled = { columns: 0, entries: 0, work: 0 };
  const follow = (blocks: Pending[], positions: number[]): void => {
    let first = 0;
    for (const block of blocks) {
      const zones = zonesIn(origins, block.cells);
      const within = positions.map((at) => at - first).filter((at) => at >= 0 && at < zones);
      first += zones;
      if (within.length === 0) continue;
      const exploredBefore = finder.search.explored;
      const below = finder.process(block, 0);
      const share = within.length / zones;
      total.columns += share * finder.writer.columnCount;
      total.entries += share * finder.entries;
      total.work += share * (finder.search.explored - exploredBefore);
      finder.writer.clear();
      follow(below, within);
    }
  };
  follow(task.blocks, task.positions);
  finder.detours.take();
  return total;
}

export const pairsJob = defineJob<Trees, StoreTask | SampleTask, Stored | Sampled>({
  name: "hierx.pairs",
  module: import.meta.url,
  start(trees) {
    const finder = new PairFinder(trees);
    return (task) => {
      finder.ratios = task.ratios;
      return "positions" in task ? sample(finder, trees, task) : store(finder, trees, task);
    };
  },
});

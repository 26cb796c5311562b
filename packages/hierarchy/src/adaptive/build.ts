// The figures beside the constants of this folder are from bench/tuning.mjs on Nanjing, at standard
// accuracy, with one constant changed at a time. As they stand, the RMSE is 0.76% for the power decay
// and 0.75% for the exponential, from 31 million entries. Another tree alone moves it by about 0.05.
import type { Graph } from "@hierx/graph";
import type { Session } from "@hierx/parallel";
import { type Built, prepare } from "../groups/prepare.js";
import { rootsOf } from "../groups/tree.js";
import { checkMemory, columnBytes } from "../memory.js";
import type { Settings } from "../settings.js";
import type { AdaptiveCosts, Ratios } from "../store/costs.js";
import { descend, topBlocks } from "./descend.js";
import { pairsJob, type Sampled, type SampleTask, type Stored, type StoreTask } from "./job.js";
import { measureTree } from "./measure.js";
import { Pilot } from "./pilot.js";
import { zonesIn } from "./split.js";
import { activityWeights } from "./weights.js";

/** Of the radius, from level to level. At 1.2 and at 2 the error per entry is much the same. */
const GROWTH = Math.SQRT2;
/** See `LevelRule`. Never hurrying gives 0.74%, so skipping those levels loses nothing. */
const HURRY_BELOW = 0.01;
/**
 * Beyond this many entries, costs and weights take 16 bits and not 32. That halves their memory,
 * and leaves the error at 0.76%.
 */
const COMPACT_FROM = 16e6;

/** The median of a sample of the positive arc costs, which a few huge costs cannot move. */
function typicalCost({ cost }: Graph): number {
  const sample: number[] = [];
  const step = Math.ceil(cost.length / 10_000);
  for (let arc = 0; arc < cost.length; arc += step) if (cost[arc] > 0) sample.push(cost[arc]);
  return sample.sort((a, b) => a - b)[sample.length >> 1] ?? 1;
}

export async function buildAdaptive(graph: Graph, settings: Settings): Promise<Built> {
  const { accuracy = "standard", effort = 1, isOrigin, isDestination } = settings;
  const prepared = await prepare(graph, settings, {
    kind: "tree",
    rule: {
      baseRadius: typicalCost(graph) / 2,
      growth: GROWTH,
      minRepresentatives: 1,
      hurryBelow: HURRY_BELOW,
    },
    zoneSets: [...new Set([isOrigin, isDestination])],
  });
  const { contraction, component, island, trees: groups } = prepared;
  const weights = activityWeights(settings);
  const origins = await measureTree(groups[0], { contraction }, settings);
  const destinations =
    weights || groups.length > 1
      ? await measureTree(groups[groups.length - 1], { contraction, weights }, settings)
      : origins;
  const trees = { contraction, origins, destinations };
  const top = topBlocks(trees, island);

  const session = settings.scheduler.open(pairsJob, trees);
  try {
    const pilot = new Pilot(session as Session<SampleTask, Sampled>, origins, top, settings.signal);
    const destinationCount = zonesIn(destinations, rootsOf(destinations));
    const ratios = settings.ratios ?? (await pilot.choose(accuracy, effort, destinationCount));
    const needs = async (tried: Ratios): Promise<{ compact: boolean; storedBytes: number }> => {
      const { columns, entries } = await pilot.estimate(tried);
      const compact = entries * pilot.originCount > COMPACT_FROM;
      return { compact, storedBytes: columns * pilot.originCount * columnBytes(compact) };
    };
    const { compact, storedBytes } = await needs(ratios);
    await checkMemory(graph, settings, {
      storedBytes,
      advice: async (room) => {
        for (const level of ["precise", "standard", "draft"] as const) {
          const other = await needs(await pilot.choose(level, 1, destinationCount));
          if (other.storedBytes <= room) return `\`accuracy: "${level}"\``;
        }
      },
    });
    const { signal, onProgress } = settings;
    const descended = await descend(session as Session<StoreTask, Stored>, trees, {
      top,
      ratios,
      compact,
      signal,
      onProgress,
    });
    const stored: AdaptiveCosts = {
      method: "adaptive",
      accuracy,
      effort,
      ratios,
      rows: descended.rows,
      cells: { node: destinations.node, parent: destinations.parent },
      chunks: descended.chunks,
      reach: descended.reach,
      entries: descended.entries,
      rowOffsets: descended.rowOffsets,
      cellOffsets: descended.cellOffsets,
    };
    const stages = [...new Set([prepared, origins, destinations, descended])];
    const nodesExplored = stages.reduce((sum, stage) => sum + stage.nodesExplored, 0);
    return { stored, contraction, component, nodesExplored };
  } finally {
    session.close();
  }
}

// Everything exact that the anatomy needs, from one full search per sampled origin.
import {
  Dijkstra,
  type Graph,
  meanEdgeCost,
  seededRandom,
  sharedArray,
  sharedCopy,
} from "@hierx/graph";
import { type DecaySpec, decayFunction } from "@hierx/operator";
import { defineJob, inlineScheduler, runJob } from "@hierx/parallel";
import type { ExperimentOptions } from "../experiment.js";

const BINS_PER_DECADE = 6;
const PAIRS_PER_BIN = 6;

/** Bin 0 starts at the mean edge cost; nearer pairs, at a cost above 0, all fall in bin -1. */
export const binOf = (cost: number, unit: number): number =>
  Math.max(-1, Math.floor(BINS_PER_DECADE * Math.log10(cost / unit)));
export const binStart = (bin: number, unit: number): number => unit * 10 ** (bin / BINS_PER_DECADE);
export const binUnit = (graph: Graph): number => meanEdgeCost(graph) || 1;

export interface OriginTruth {
  origin: number;
  /** The exact field, per kernel. */
  values: number[];
  /** A few destinations from each bin of cost, with the exact cost. */
  pairs: { to: number; cost: number }[];
  /** The costs to the nodes that were asked for. */
  markerCosts: Float64Array;
}

interface Shared {
  graph: Graph;
  activity: Float64Array;
  isDestination: Uint8Array;
  decays: readonly DecaySpec[];
  markers: Uint32Array;
  seed: number;
}

/** `reached` is in order of cost, so each bin is one stretch of it. */
function samplePairs(
  reached: Uint32Array,
  costs: Float64Array,
  unit: number,
  random: () => number,
) {
  const pairs: OriginTruth["pairs"] = [];
  for (let start = 0, end = 1; start < reached.length; start = end++) {
    if (costs[reached[start]] === 0) continue;
    const limit = binStart(binOf(costs[reached[start]], unit) + 1, unit);
    while (end < reached.length && costs[reached[end]] < limit) end++;
    for (let slot = start; slot < Math.min(end, start + PAIRS_PER_BIN); slot++) {
      const pick = slot + Math.floor(random() * (end - slot));
      const to = reached[pick];
      reached[pick] = reached[slot];
      pairs.push({ to, cost: costs[to] });
    }
  }
  return pairs;
}

function weightedSum(
  reached: Uint32Array,
  costs: Float64Array,
  activity: Float64Array,
  f: (cost: number) => number,
): number {
  let [sum, cost, weight] = [0, -1, 0];
  for (let i = 0; i < reached.length; i++) {
    const node = reached[i];
    if (activity[node] === 0) continue;
    // Rounded edge costs give long runs of equal costs, and a power is slow.
    if (costs[node] !== cost) {
      cost = costs[node];
      weight = f(cost);
    }
    sum += weight * activity[node];
  }
  return sum;
}

const truthJob = defineJob<Shared, number, OriginTruth>({
  name: "eval.anatomy-truth",
  module: import.meta.url,
  start({ graph, activity, isDestination, decays, markers, seed }) {
    const search = new Dijkstra(graph);
    const { costs } = search;
    const settled = new Uint32Array(graph.nodeCount);
    const kernels = decays.map((decay) => decayFunction(decay));
    const unit = binUnit(graph);
    return (origin) => {
      let count = 0;
      search.start(origin);
      for (let node = search.next(); node >= 0; node = search.next()) {
        if (isDestination[node]) settled[count++] = node;
      }
      const reached = settled.subarray(0, count);
      return {
        origin,
        values: kernels.map((f) => weightedSum(reached, costs, activity, f)),
        pairs: samplePairs(reached, costs, unit, seededRandom(seed + 7919 * (origin + 1))),
        markerCosts: Float64Array.from(markers, (node) => costs[node]),
      };
    };
  },
});

export function searchTruth(
  graph: Graph,
  options: ExperimentOptions &
    Omit<Shared, "graph" | "isDestination"> & { origins: Uint32Array; destinations: Uint32Array },
): Promise<OriginTruth[]> {
  const { decays, markers, seed, scheduler = inlineScheduler, signal } = options;
  const isDestination = sharedArray(Uint8Array, graph.nodeCount);
  for (const node of options.destinations) isDestination[node] = 1;
  const activity = sharedCopy(Float64Array, options.activity);
  return runJob(scheduler, truthJob, {
    shared: { graph, activity, isDestination, decays, markers, seed },
    tasks: [...options.origins],
    signal,
    onProgress: (done, total) => options.onProgress?.({ stage: "Exact searches", done, total }),
  });
}

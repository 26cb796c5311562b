import { type Graph, InputError, meanEdgeCost } from "@hierx/graph";
import { buildHierarchy, describeHierarchy, type HierarchyOptions } from "@hierx/hierarchy";
import { createOperator } from "@hierx/operator";
import { type Baseline, DEFAULT_MAX_MEMORY } from "../baselines/baseline.js";
import { estimateDiameter } from "../baselines/diameter.js";
import { buildNystrom } from "../baselines/nystrom.js";
import { buildCutoff, buildDense } from "../baselines/stored.js";
import type { ExperimentOptions } from "./experiment.js";

/** One method at one setting. Write one to compare a method of your own. */
export interface Contender {
  method: string;
  setting: string;
  /**
   * Each row is computed alone, at the same kind of cost. Such a method is built only for the
   * sampled `origins`, a batch at a time, and its work, time and memory are scaled up.
   */
  rowWise?: boolean;
  build(graph: Graph, options: ExperimentOptions & { origins?: Uint32Array }): Promise<Baseline>;
}

export function hierarchyContender(setting: string, settings: HierarchyOptions): Contender {
  return {
    method: settings.method ?? "adaptive",
    setting,
    async build(graph, { scheduler, signal, onProgress }) {
      const run = { scheduler, signal, onProgress };
      const hierarchy = await buildHierarchy(graph, { ...settings, ...run });
      const { nodesExplored, entries, bytes } = describeHierarchy(hierarchy);
      const operator: Baseline["operator"] = (decay) =>
        createOperator(hierarchy, { decay, ...run });
      return { nodesExplored, entries, bytes, operator };
    },
  };
}

export const DENSE: Contender = { method: "dense", setting: "", rowWise: true, build: buildDense };
export const ADAPTIVE = hierarchyContender("standard", { accuracy: "standard" });

export interface ContenderSettings {
  /** For layered. Default: 3 times the mean edge cost. */
  baseRadius?: number;
  /** For layered. Default 1, 2 and 3. */
  overlaps?: readonly number[];
  /** For adaptive. Default: all three. */
  accuracies?: readonly NonNullable<HierarchyOptions["accuracy"]>[];
  /** Cutoffs as shares of the diameter. Default 0.1, 0.25 and 0.5. */
  cutoffs?: readonly number[];
  /** For Nyström. Default 50, 100, 200, 500 and 1,000, as far as they fit in 4 GB. */
  landmarks?: readonly number[];
}

/** Layered, adaptive, cutoff and Nyström, each at several settings. */
export function standardContenders(graph: Graph, settings: ContenderSettings = {}): Contender[] {
  const { nodeCount, directed } = graph;
  const fitting = Math.min(nodeCount, DEFAULT_MAX_MEMORY / ((directed ? 32 : 16) * nodeCount));
  const {
    baseRadius = 3 * meanEdgeCost(graph) || undefined,
    overlaps = [1, 2, 3],
    accuracies = ["draft", "standard", "precise"],
    cutoffs = [0.1, 0.25, 0.5],
    landmarks = [50, 100, 200, 500, 1000].filter((count) => count <= fitting),
  } = settings;
  const tooMany = landmarks.find((count) => count > fitting);
  if (tooMany !== undefined) {
    throw new InputError(
      `Nyström can have at most ${Math.floor(fitting)} landmarks on ${nodeCount} nodes within 4 GB, ` +
        `but ${tooMany} were asked for.`,
    );
  }
  const diameter = cutoffs.length > 0 ? estimateDiameter(graph) : 0;
  const cutoff = (share: number): Contender => ({
    method: "cutoff",
    setting: `${+(100 * share).toPrecision(6)}%`,
    rowWise: true,
    build: (on, options) => buildCutoff(on, { ...options, radius: share * diameter }),
  });
  const nystrom = (count: number): Contender => ({
    method: "nystrom",
    setting: `m=${count}`,
    build: (on, options) => buildNystrom(on, { ...options, landmarks: count }),
  });
  return [
    ...overlaps.map((overlap) =>
      hierarchyContender(`α=${overlap}`, { method: "layered", baseRadius, overlap }),
    ),
    ...accuracies.map((accuracy) => hierarchyContender(accuracy, { accuracy })),
    ...cutoffs.map(cutoff),
    ...landmarks.map(nystrom),
  ];
}

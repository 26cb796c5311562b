import type { Graph } from "@hierx/graph";
import { buildHierarchy, describeHierarchy, type HierarchyOptions } from "@hierx/hierarchy";
import { createOperator, type DecaySpec } from "@hierx/operator";
import { buildDense } from "../../baselines/stored.js";
import { estimateError } from "../../sampled/estimate.js";
import { breathe, type ExperimentOptions } from "../experiment.js";

export interface Score {
  /** Per kernel, over every node. */
  rmse: number[];
  /** Stored costs over all pairs. */
  density: number;
}

/** Computes the dense fields of a small network once, and scores any settings against them. */
export async function exhaustiveJudge(
  graph: Graph,
  options: ExperimentOptions & { activity: Float64Array; decays: DecaySpec[] },
): Promise<(settings: HierarchyOptions) => Promise<Score>> {
  const { activity, decays, scheduler, signal } = options;
  const dense = await buildDense(graph, { scheduler, signal });
  const exact: Float64Array[] = [];
  for (const decay of decays) exact.push(await (await dense.operator(decay)).apply(activity));
  const weights = new Float64Array(graph.nodeCount).fill(1);
  return async (settings) => {
    await breathe(options);
    const hierarchy = await buildHierarchy(graph, { ...settings, signal });
    const rmse: number[] = [];
    for (const [kernel, decay] of decays.entries()) {
      const operator = await createOperator(hierarchy, { decay });
      const approximate = await operator.apply(activity).finally(() => operator.dispose());
      rmse.push(estimateError({ approximate, exact: exact[kernel], weights }, Infinity).rmse);
    }
    return { rmse, density: describeHierarchy(hierarchy).entries / graph.nodeCount ** 2 };
  };
}

/** Adaptive keeps every pair of a small network. With these ratios forced, it approximates. */
export const FORCED_RATIOS: HierarchyOptions = { ratios: { origin: 32, destination: 4 } };

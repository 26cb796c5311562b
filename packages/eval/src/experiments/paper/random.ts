import { createGraph, meanEdgeCost, randomNetwork } from "@hierx/graph";
import { exhaustiveJudge, FORCED_RATIOS, type Score } from "./exhaustive.js";
import { type PaperSettings, SCALING_KERNEL } from "./settings.js";

export interface RandomAccuracy {
  experiment: "random";
  quick: boolean;
  runs: { nodes: number; seed: number; layered: Score; adaptive: Score; forced: Score }[];
}

const SIZES = [100, 200, 500, 1000, 2000, 5000];

/** The error at every node of random networks, with base radius 3 mean edges and overlap 2. */
export async function randomAccuracy(settings: PaperSettings): Promise<RandomAccuracy> {
  const { seed: first = 1, quick = false } = settings;
  const seeds = quick ? [first] : [first, first + 1, first + 2];
  const sizes = SIZES.filter((nodes) => !quick || nodes <= 2000);
  const runs: RandomAccuracy["runs"] = [];
  for (const seed of seeds) {
    for (const nodes of sizes) {
      const total = seeds.length * sizes.length;
      settings.onProgress?.({ stage: "Random networks", done: runs.length, total });
      const graph = createGraph(randomNetwork({ nodeCount: nodes, seed }));
      const activity = new Float64Array(nodes).fill(1);
      const judge = await exhaustiveJudge(graph, {
        ...settings,
        activity,
        decays: [SCALING_KERNEL],
      });
      const baseRadius = 3 * meanEdgeCost(graph);
      const layered = await judge({ method: "layered", baseRadius, overlap: 2 });
      runs.push({
        nodes,
        seed,
        layered,
        adaptive: await judge({}),
        forced: await judge(FORCED_RATIOS),
      });
    }
  }
  return { experiment: "random", quick, runs };
}

import { createGraph, randomNetwork, seededRandom } from "@hierx/graph";
import { nodeList, uniformSample } from "../../sampled/sample.js";
import { type Costs, runContender } from "../compare.js";
import { ADAPTIVE, type Contender, DENSE, hierarchyContender } from "../contenders.js";
import { within } from "../experiment.js";
import { fitNLogN, type ScalingFit } from "../statistics.js";
import { type PaperSettings, SCALING_KERNEL } from "./settings.js";

export interface ScalingSeries {
  method: string;
  points: (Costs & { nodes: number; scaled: boolean })[];
  /** `build` is of the hierarchy and the weights together, as in the paper. */
  fits: Record<"build" | "apply" | "work", ScalingFit>;
}

export interface Scaling {
  experiment: "scaling";
  quick: boolean;
  series: ScalingSeries[];
}

const SIZES = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000];
const LAYERED = hierarchyContender("", { method: "layered", baseRadius: 10_000, overlap: 1.5 });
/** Dense rows are all alike, so beyond this many entries a sample of them is timed. */
const DENSE_ENTRIES = 4e6;

async function timeOn(nodes: number, contender: Contender, settings: PaperSettings) {
  const { seed = 1, quick } = settings;
  const graph = createGraph(randomNetwork({ nodeCount: nodes, seed }));
  const rows = Math.ceil(DENSE_ENTRIES / nodes);
  const trial = {
    // On one thread, so that starting workers is no part of any time.
    ...within(`Scaling, ${nodes} nodes`, { ...settings, scheduler: undefined }),
    activity: new Float64Array(nodes).fill(1),
    decays: [SCALING_KERNEL],
    origins: uniformSample(nodeList(nodes), rows, seededRandom(seed)).nodes,
    applyRounds: quick ? 2 : 5,
  };
  const { costs, scaled } = await runContender(graph, contender, trial);
  return { nodes, scaled, ...costs };
}

/** CPU time to build and to apply, on random networks of equal density. */
export async function scaling(settings: PaperSettings): Promise<Scaling> {
  const { quick = false } = settings;
  const sizes = SIZES.filter((nodes) => !quick || nodes <= 5000);
  const series: ScalingSeries[] = [];
  for (const contender of [LAYERED, ADAPTIVE, DENSE]) {
    // Untimed, so that the compiler has done its work before the small sizes are measured.
    await timeOn(1000, contender, settings);
    const points: ScalingSeries["points"] = [];
    for (const nodes of sizes) points.push(await timeOn(nodes, contender, settings));
    const fit = (value: (costs: Costs) => number) => fitNLogN(sizes, points.map(value));
    const fits = {
      build: fit((costs) => costs.buildSeconds + costs.weightsSeconds),
      apply: fit((costs) => costs.applySeconds),
      work: fit((costs) => costs.nodesExplored),
    };
    series.push({ method: contender.method, points, fits });
  }
  return { experiment: "scaling", quick, series };
}

import { createGraph, gridNetwork, randomNetwork } from "@hierx/graph";
import { kernelLabel, uniformActivity } from "../experiment.js";
import { mean, median, quantile } from "../statistics.js";
import { exhaustiveJudge, FORCED_RATIOS, type Score } from "./exhaustive.js";
import { METRE_KERNELS, type PaperSettings } from "./settings.js";

export interface Sweep {
  experiment: "sweep";
  quick: boolean;
  kernels: string[];
  /** One per hierarchy; with four kernels each, 450 of them make the 1,800 settings. */
  layered: (Score & { network: string; baseRadius: number; overlap: number; growth: number })[];
  byOverlap: { overlap: number; median: number; mean: number; p10: number; p90: number }[];
  adaptive: { network: string; standard: Score; forced: Score }[];
}

const OVERLAPS = [1, 1.25, 1.5, 2, 3];
const GROWTHS = [1.5, 2, 3];
const STEPS = [1, 2, 3, 4, 5];

const span = (values: Float64Array): number => Math.max(...values) - Math.min(...values);

function sweepNetworks(seed: number) {
  const grids = [10, 20, 30].map((side) => ({
    name: `grid ${side} x ${side}`,
    network: gridNetwork({ side }),
    radii: STEPS.map((step) => 2000 * step),
  }));
  const randoms = [100, 400, 900].map((nodeCount) => {
    const network = randomNetwork({ nodeCount, extent: 100_000, seed });
    const extent = Math.max(span(network.x), span(network.y));
    return { name: `random ${nodeCount}`, network, radii: STEPS.map((n) => 0.05 * n * extent) };
  });
  return [...grids, ...randoms];
}

/** Layered's error over base radius, overlap, growth, kernel and network. */
export async function sweep(settings: PaperSettings): Promise<Sweep> {
  const { seed = 1, quick = false } = settings;
  const networks = sweepNetworks(seed).filter(({ network }) => !quick || network.nodeCount <= 400);
  const total = networks.length * STEPS.length * OVERLAPS.length * GROWTHS.length;
  const layered: Sweep["layered"] = [];
  const adaptive: Sweep["adaptive"] = [];
  for (const { name, network, radii } of networks) {
    const activity = uniformActivity(network.nodeCount, seed);
    const options = { ...settings, activity, decays: METRE_KERNELS };
    const judge = await exhaustiveJudge(createGraph(network), options);
    const choices = radii.flatMap((baseRadius) =>
      OVERLAPS.flatMap((overlap) => GROWTHS.map((growth) => ({ baseRadius, overlap, growth }))),
    );
    for (const choice of choices) {
      layered.push({
        network: name,
        ...choice,
        ...(await judge({ method: "layered", ...choice })),
      });
      settings.onProgress?.({ stage: "Sweep", done: layered.length, total });
    }
    adaptive.push({ network: name, standard: await judge({}), forced: await judge(FORCED_RATIOS) });
  }
  const byOverlap = OVERLAPS.map((overlap) => {
    const errors = layered.filter((run) => run.overlap === overlap).flatMap(({ rmse }) => rmse);
    const [p10, p90] = [quantile(errors, 0.1), quantile(errors, 0.9)];
    return { overlap, median: median(errors), mean: mean(errors), p10, p90 };
  });
  const kernels = METRE_KERNELS.map(kernelLabel);
  return { experiment: "sweep", quick, kernels, layered, byOverlap, adaptive };
}

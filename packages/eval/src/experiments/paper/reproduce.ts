import { createGraph, type Graph, gridNetwork, InputError, meanEdgeCost } from "@hierx/graph";
import { buildHierarchy } from "@hierx/hierarchy";
import { type Anatomy, errorAnatomy } from "../anatomy/anatomy.js";
import { type Comparison, compareMethods } from "../compare.js";
import { standardContenders } from "../contenders.js";
import { type NetworkOptions, within } from "../experiment.js";
import { type Drawing, hierarchyDrawing } from "./drawing.js";
import { mainRoadsFirst } from "./node-order.js";
import { plainWork } from "./plain-work.js";
import { type RandomAccuracy, randomAccuracy } from "./random.js";
import { type Scaling, scaling } from "./scaling.js";
import { GRID_NAME, METRE_KERNELS, type PaperSettings } from "./settings.js";
import { type Sweep, sweep } from "./sweep.js";

/** Plain data that survives JSON. */
export type ExperimentResult = Drawing | Scaling | Sweep | RandomAccuracy | Comparison | Anatomy;

/** A network in place of the paper's London and Great Britain. */
export interface StandIn extends Pick<NetworkOptions, "name" | "attribution" | "activity"> {
  graph: Graph;
}

export interface PaperOptions extends PaperSettings {
  networks?: readonly StandIn[];
  /** Default: every part. `compare` and `anatomy` run on each of the networks. */
  only?: readonly string[];
  /** Origins with exact searches, on the grid and the networks. */
  samples?: number;
  /** For layered on the networks. Default: 3 times the mean edge cost. */
  baseRadius?: number;
}

async function gridComparison(options: PaperOptions): Promise<Comparison> {
  const { quick, samples = quick ? 300 : 2500 } = options;
  const graph = createGraph(gridNetwork({ side: 158 }));
  const contenders = standardContenders(graph, {
    overlaps: [2],
    accuracies: quick ? ["standard"] : undefined,
    landmarks: [50, 100, 200, 500, ...(quick ? [] : [1000, 2000])],
  });
  const subject = { name: GRID_NAME, decays: METRE_KERNELS };
  const compared = await compareMethods(graph, { ...options, ...subject, samples, contenders });
  const hierarchy = await buildHierarchy(graph, {
    method: "layered",
    ...within(GRID_NAME, options),
  });
  return { ...compared, plainWork: plainWork(hierarchy) };
}

function comparison({ graph, ...network }: StandIn, options: PaperOptions): Promise<Comparison> {
  const { quick, baseRadius, samples = quick ? 100 : 500 } = options;
  const fewer = { overlaps: [2], accuracies: ["standard" as const] };
  const contenders = standardContenders(graph, { baseRadius, ...(quick && fewer) }).filter(
    ({ setting }) => !quick || setting !== "m=1000",
  );
  return compareMethods(graph, { ...options, ...network, samples, contenders });
}

function anatomy({ graph, ...network }: StandIn, options: PaperOptions): Promise<Anatomy> {
  const { quick, seed = 1, samples = quick ? 100 : 1000 } = options;
  const baseRadius = options.baseRadius ?? (3 * meanEdgeCost(graph) || 1);
  const layered = { method: "layered", baseRadius } as const;
  const hierarchies = {
    layered,
    adaptive: {},
    ...(!quick && { "layered, main roads first": { ...layered, selector: mainRoadsFirst(seed) } }),
  };
  const farField = 2 * baseRadius;
  return errorAnatomy(graph, { ...options, ...network, samples, hierarchies, farField });
}

const SYNTHETIC = {
  hierarchy: hierarchyDrawing,
  scaling,
  sweep,
  random: randomAccuracy,
  grid: gridComparison,
};
const ON_NETWORKS = { compare: comparison, anatomy };

/** The paper's experiments, each handed over as soon as it is done. */
export async function* reproducePaper(options: PaperOptions = {}): AsyncIterable<ExperimentResult> {
  const parts = Object.keys({ ...SYNTHETIC, ...ON_NETWORKS });
  const { networks = [], only = parts } = options;
  for (const part of options.only ?? []) {
    if (!parts.includes(part)) {
      throw new InputError(`The paper has no part "${part}"; choose from ${parts.join(", ")}.`);
    }
    if (part in ON_NETWORKS && networks.length === 0) {
      throw new InputError(`The part "${part}" runs on a network of your own, so name one.`);
    }
  }
  const names = networks.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) {
    throw new InputError(
      `Two networks are called "${repeated}"; run each alone, under its own name.`,
    );
  }
  for (const [part, run] of Object.entries(SYNTHETIC)) {
    if (only.includes(part)) yield await run(options);
  }
  for (const network of networks) {
    for (const [part, run] of Object.entries(ON_NETWORKS)) {
      if (only.includes(part)) yield await run(network, options);
    }
  }
}

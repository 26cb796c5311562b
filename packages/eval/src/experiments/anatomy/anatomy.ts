import { type Graph, InputError, meanEdgeCost, seededRandom } from "@hierx/graph";
import {
  buildHierarchy,
  describeHierarchy,
  type Hierarchy,
  type HierarchyOptions,
  lookupCost,
} from "@hierx/hierarchy";
import { createOperator, decayFunction } from "@hierx/operator";
import {
  calibrationFactor,
  estimateError,
  type Observations,
  type SampledError,
} from "../../sampled/estimate.js";
import { checkSampleCount, nodeList, uniformSample, valuesAt } from "../../sampled/sample.js";
import { type NetworkOptions, networkSettings, type Subject, within } from "../experiment.js";
import { rankCorrelation } from "../statistics.js";
import { type LayerBound, layerBounds } from "./bound.js";
import {
  costMoments,
  type DistanceBin,
  distanceBins,
  interactionBias,
  predictedBias,
} from "./distance.js";
import {
  drawSupports,
  meanRelativeError,
  type SparsePoint,
  sparseTruth,
  sparsityErrors,
} from "./sparsity.js";
import { binUnit, searchTruth } from "./truth.js";

export interface AnatomyOptions extends NetworkOptions {
  /**
   * By name: each one built on this graph, or the settings to build it with when its turn comes.
   * All have the origins and destinations of the first built one; without one, every node.
   */
  hierarchies: Record<string, Hierarchy | HierarchyOptions>;
  /** The far field is the pairs beyond this cost. Default: where layer 0 ends, or 6 mean edges. */
  farField?: number;
}

export interface FieldAnatomy {
  error: SampledError;
  /** The paper's bias: the mean relative error at a node. */
  meanError: number;
  /** The approximate total over the exact one. */
  massRatio: number;
  /** After dividing by the mass ratio of the same sample, as the paper does. */
  calibratedRmse: number;
  rankCorrelation: number | null;
}

export interface KernelAnatomy extends FieldAnatomy {
  /** The mean relative error in the weight of a far pair. */
  pairBias: number;
  /** `β(β+1)σ²/2 − βμ`; null unless the kernel is a power law. */
  predictedBias: number | null;
}

export interface MethodAnatomy {
  name: string;
  method: string;
  entries: number;
  nodesExplored: number;
  bins: DistanceBin[];
  /** Reachable sampled pairs for which the hierarchy has no cost. They are in no bin. */
  missedPairs: number;
  /** The mean and the spread of the relative error in cost, in the far field. */
  mu: number;
  sigma: number;
  kernels: KernelAnatomy[];
  /** These two use the first kernel. Only layered has bounds. */
  sparsity: SparsePoint[];
  bounds: LayerBound[];
}

export interface Anatomy extends Subject {
  experiment: "anatomy";
  pairs: number;
  farField: number;
  methods: MethodAnatomy[];
}

function fieldAnatomy(observed: Observations): FieldAnatomy {
  const { approximate, exact } = observed;
  const factor = calibrationFactor(observed);
  const error = estimateError(observed);
  const calibrated = approximate.map((value) => value * factor);
  return {
    error,
    meanError: meanRelativeError(approximate, exact),
    massRatio: 1 + error.bias,
    calibratedRmse: estimateError({ ...observed, approximate: calibrated }).rmse,
    rankCorrelation: rankCorrelation(approximate, exact),
  };
}

async function sampleExactly(graph: Graph, options: AnatomyOptions) {
  const { activity, decays, seed, subject } = networkSettings(graph, options);
  const run = within(subject.name, options);
  const built = Object.values(options.hierarchies).filter((one) => "nodeCount" in one);
  if (built.some(({ nodeCount }) => nodeCount !== graph.nodeCount)) {
    throw new InputError("The anatomy needs hierarchies that were built on the graph it is given.");
  }
  const nodes = nodeList(graph.nodeCount);
  const origins = nodes.filter((node) => built[0]?.isOrigin[node] ?? true);
  const destinations = nodes.filter((node) => built[0]?.isDestination[node] ?? true);
  const random = seededRandom(seed);
  const sample = uniformSample(origins, checkSampleCount(options.samples ?? 1000), random);
  const supports = drawSupports(destinations, activity, random);
  const markers = Uint32Array.from(supports.flatMap((support) => [...support]));
  const searches = { origins: sample.nodes, destinations, markers };
  const truth = await searchTruth(graph, { ...run, ...searches, activity, decays, seed });
  const sparse = await sparseTruth(graph, supports, {
    ...run,
    decay: decays[0],
    origins,
    truth,
  });
  const layered = built.map(({ stored }) => stored).find((one) => one.method === "layered");
  const nearField = layered ? layered.overlap * layered.layers[0].radius : 6 * meanEdgeCost(graph);
  const farField = options.farField ?? nearField;
  const zones = { origins, destinations };
  return { activity, decays, subject, run, zones, sample, truth, sparse, farField };
}

async function dissect(
  graph: Graph,
  [name, given]: [string, Hierarchy | HierarchyOptions],
  known: Awaited<ReturnType<typeof sampleExactly>>,
): Promise<MethodAnatomy> {
  const { activity, decays, sample, truth } = known;
  const run = within(name, known.run);
  const hierarchy =
    "nodeCount" in given
      ? given
      : await buildHierarchy(graph, { ...given, ...known.zones, ...run });
  const { method, entries, nodesExplored } = describeHierarchy(hierarchy);
  const sampled = truth.flatMap(({ origin: from, pairs }) =>
    pairs.map(({ to, cost }) => ({ from, to, cost, used: lookupCost(hierarchy, from, to) })),
  );
  const pairs = sampled.filter(({ used }) => used < Infinity);
  const far = pairs.filter(({ cost }) => cost > known.farField);
  const moments = costMoments(far);
  const functions = decays.map((decay) => decayFunction(decay));
  const kernels: KernelAnatomy[] = [];
  let sparsity: SparsePoint[] = [];
  for (const [index, decay] of decays.entries()) {
    const operator = await createOperator(hierarchy, { decay, ...run });
    try {
      const approximate = valuesAt(await operator.apply(activity, run), sample.nodes);
      const exact = Float64Array.from(truth, ({ values }) => values[index]);
      kernels.push({
        ...fieldAnatomy({ approximate, exact, weights: sample.weights }),
        pairBias: interactionBias(far, functions[index]),
        predictedBias: decay.name === "power" ? predictedBias(decay.exponent, moments) : null,
      });
      if (index === 0) sparsity = await sparsityErrors(operator, known.sparse);
    } finally {
      operator.dispose();
    }
  }
  const bins = distanceBins(pairs, binUnit(graph), functions);
  const bounds = await layerBounds(graph, hierarchy, { ...run, pairs, decay: decays[0] });
  const missedPairs = sampled.length - pairs.length;
  return {
    name,
    method,
    entries,
    nodesExplored,
    bins,
    missedPairs,
    ...moments,
    kernels,
    sparsity,
    bounds,
  };
}

/** Where the error comes from, by exact searches from sampled origins: by default 1,000. */
export async function errorAnatomy(graph: Graph, options: AnatomyOptions): Promise<Anatomy> {
  const hierarchies = Object.entries(options.hierarchies);
  const known = await sampleExactly(graph, options);
  const methods: MethodAnatomy[] = [];
  for (const hierarchy of hierarchies) methods.push(await dissect(graph, hierarchy, known));
  const { subject, truth, farField } = known;
  const pairs = truth.reduce((count, origin) => count + origin.pairs.length, 0);
  return { experiment: "anatomy", ...subject, samples: truth.length, pairs, farField, methods };
}

import { type Graph, seededRandom } from "@hierx/graph";
import type { DecaySpec } from "@hierx/operator";
import { inBatches } from "../baselines/cost-rows.js";
import { estimateError, type SampledError } from "../sampled/estimate.js";
import { checkSampleCount, nodeList, uniformSample, valuesAt } from "../sampled/sample.js";
import { type Contender, DENSE, standardContenders } from "./contenders.js";
import {
  breathe,
  type ExperimentOptions,
  type NetworkOptions,
  networkSettings,
  type Subject,
  within,
} from "./experiment.js";
import { timed, warmApplySeconds } from "./timing.js";

export interface CompareOptions extends NetworkOptions {
  /** Default: `standardContenders(graph)`. The dense matrix is always run, as the truth. */
  contenders?: readonly Contender[];
}

/** Seconds are CPU time over all threads. */
export interface Costs {
  nodesExplored: number;
  entries: number;
  bytes: number;
  buildSeconds: number;
  /** To make the operator for one decay, and to apply it once: means over the decays. */
  weightsSeconds: number;
  applySeconds: number;
}

export interface Standing extends Costs {
  method: string;
  setting: string;
  /** The costs were measured on the sampled rows and scaled to all. */
  scaled: boolean;
  /** One per kernel. */
  errors: SampledError[];
}

export interface Comparison extends Subject {
  experiment: "compare";
  standings: Standing[];
  /** On the paper's grid: the nodes that layered would explore with plain Dijkstra searches. */
  plainWork?: number;
}

interface Trial extends ExperimentOptions {
  activity: Float64Array;
  decays: readonly DecaySpec[];
  origins: Uint32Array;
  applyRounds?: number;
}

const BATCH_ENTRIES = 2e7;

/** A contender's costs, and per decay its field at the origins. */
export async function runContender(graph: Graph, contender: Contender, trial: Trial) {
  const { activity, decays, origins, seed } = trial;
  const heading = `${contender.method} ${contender.setting}`.trim();
  const run = within(heading, trial);
  const size = contender.rowWise ? Math.ceil(BATCH_ENTRIES / graph.nodeCount) : origins.length;
  const scale = contender.rowWise ? graph.nodeCount / origins.length : 1;
  const fields = decays.map(() => new Float64Array(origins.length));
  const costs: Costs = {
    nodesExplored: 0,
    entries: 0,
    bytes: 0,
    buildSeconds: 0,
    weightsSeconds: 0,
    applySeconds: 0,
  };
  for (const [index, batch] of inBatches(origins, size).entries()) {
    const rows = contender.rowWise ? { origins: batch, onProgress: undefined } : {};
    run.onProgress?.({ stage: "Building", done: index * size, total: origins.length });
    const [built, seconds] = await timed(() => contender.build(graph, { ...run, seed, ...rows }));
    costs.buildSeconds += scale * seconds;
    for (const count of ["nodesExplored", "entries", "bytes"] as const) {
      costs[count] += Math.round(scale * built[count]);
    }
    for (const [kernel, decay] of decays.entries()) {
      await breathe(trial);
      const [operator, weights] = await timed(() => built.operator(decay));
      costs.weightsSeconds += (scale * weights) / decays.length;
      try {
        fields[kernel].set(valuesAt(await operator.apply(activity), batch), index * size);
        if (kernel > 0) continue;
        costs.applySeconds +=
          scale * (await warmApplySeconds(operator, activity, trial.applyRounds));
      } finally {
        operator.dispose();
      }
    }
  }
  return { costs, fields, scaled: scale > 1 };
}

/** Error against work, time and memory, for every method at the same origins: by default 500. */
export async function compareMethods(graph: Graph, options: CompareOptions): Promise<Comparison> {
  const { activity, decays, seed, subject } = networkSettings(graph, options);
  const samples = checkSampleCount(options.samples ?? 500);
  // Not the contenders' stream, or Nyström would be judged at its own landmarks, where it is exact.
  const random = seededRandom(seed + 2 ** 30);
  const { nodes, weights } = uniformSample(nodeList(graph.nodeCount), samples, random);
  const trial = { ...within(subject.name, options), activity, decays, seed, origins: nodes };
  // Untimed, so that starting the workers is not counted and then scaled up.
  await runContender(graph, DENSE, { ...trial, origins: nodes.subarray(0, 4), applyRounds: 1 });
  const standings: Standing[] = [];
  let exact: Float64Array[] | undefined;
  for (const contender of [DENSE, ...(options.contenders ?? standardContenders(graph))]) {
    const { costs, fields, scaled } = await runContender(graph, contender, trial);
    exact ??= fields;
    const errors = exact.map((truth, kernel) =>
      estimateError({ approximate: fields[kernel], exact: truth, weights }),
    );
    const { method, setting } = contender;
    standings.push({ method, setting, scaled, ...costs, errors });
  }
  return { experiment: "compare", ...subject, samples: nodes.length, standings };
}

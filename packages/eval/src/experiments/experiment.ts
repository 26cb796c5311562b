import { type Graph, InputError, type RunOptions, seededRandom } from "@hierx/graph";
import { type DecaySpec, describeDecay } from "@hierx/operator";
import type { Scheduler } from "@hierx/parallel";
import { checkField } from "../sampled/exact.js";

export interface ExperimentOptions extends RunOptions {
  /** Every random choice follows from it. Default 1. */
  seed?: number;
  scheduler?: Scheduler;
}

/** What an experiment on one network takes besides the graph. */
export interface NetworkOptions extends ExperimentOptions {
  /** The network's name in titles and file names. */
  name: string;
  /** Credit to print under the figures. */
  attribution?: string;
  /** Per node, 0 or more. Default: uniform on 0.1 to 1.1, as in the paper. */
  activity?: ArrayLike<number>;
  /** Default: the four that the paper uses on roads, for costs in seconds. */
  decays?: readonly DecaySpec[];
  /** Origins with exact searches. */
  samples?: number;
}

/** How a result says what it was run on. */
export interface Subject {
  name: string;
  attribution?: string;
  nodes: number;
  directed: boolean;
  samples: number;
  seed: number;
  kernels: string[];
}

export const power = (offset: number, exponent: number): DecaySpec => ({
  name: "power",
  offset,
  exponent,
});

const ROAD_KERNELS = [power(300, 2), power(60, 2), power(1800, 1.5), power(3600, 1)];

export function kernelLabel(decay: DecaySpec): string {
  if (decay.name === "power") return `(c+${decay.offset})^-${decay.exponent}`;
  return decay.name === "exponential" ? `exp(-c/${decay.scale})` : describeDecay(decay);
}

export function uniformActivity(nodeCount: number, seed: number): Float64Array {
  // Its own stream, or a node's activity would be tied to its chance of being sampled.
  const random = seededRandom(~seed);
  return new Float64Array(nodeCount).map(() => 0.1 + random());
}

/** The options with their defaults, checked. */
export function networkSettings(graph: Graph, options: NetworkOptions) {
  const { name, attribution, seed = 1, decays = ROAD_KERNELS } = options;
  const given = options.activity ?? uniformActivity(graph.nodeCount, seed);
  checkField("activity", given, graph);
  const activity = new Float64Array(given);
  if (activity.some((value) => value < 0) || !activity.some((value) => value > 0)) {
    throw new InputError(
      "An experiment needs an activity that is 0 or more, and not 0 everywhere.",
    );
  }
  if (decays.length === 0) throw new InputError("An experiment needs at least one decay.");
  const { nodeCount: nodes, directed } = graph;
  const subject = { name, attribution, nodes, directed, seed, kernels: decays.map(kernelLabel) };
  return { activity, decays, seed, subject };
}

/** What to hand to a library call, with its progress put under a heading. */
export function within(heading: string, { scheduler, signal, onProgress }: ExperimentOptions) {
  const run: ExperimentOptions = { scheduler, signal };
  run.onProgress = (step) => onProgress?.({ ...step, stage: `${heading}: ${step.stage}` });
  return run;
}

/** Lets an interrupt arrive between long stretches of work on this thread. */
export async function breathe({ signal }: RunOptions): Promise<void> {
  await new Promise((resume) => setTimeout(resume));
  signal?.throwIfAborted();
}

import { type Graph, InputError, seededRandom } from "@hierx/graph";
import { curveOf, onMask } from "@hierx/operator/internal";
import type { Router } from "@hierx/sweep";
import { calibrationFactor, estimateError, type SampledError } from "./estimate.js";
import { checkField, exactFields, type SamplingOptions } from "./exact.js";
import {
  checkSampleCount,
  maskOf,
  nodeList,
  type Sample,
  valuesAt,
  weightedSample,
} from "./sample.js";
import { confirm, testify } from "./witness.js";

export interface FieldErrorOptions extends SamplingOptions {
  activities: readonly ArrayLike<number>[];
  /** The approximate field of each activity. */
  fields: readonly ArrayLike<number>[];
  destinations?: ArrayLike<number>;
  /** Also find the factor that removes the bias, from as many other origins again. */
  calibrate?: boolean;
  /** The graph's router, if there is one already. */
  router?: Router;
}

/** For fields that are not the sums themselves. */
export interface Finishing {
  /** On the decay. Default 1. */
  exponent?: number;
  /** The value of a field from the sum at a node. */
  finish?: (sum: number, node: number, field: number) => number;
}

export interface FieldError extends SampledError {
  /** When present, the other figures are those of the field multiplied by `factor`. */
  calibration?: { factor: number; uncalibrated: SampledError };
}

/** A third each for what the three figures rest on: every node, the values, and their squares. */
export function fieldImportance(fields: readonly ArrayLike<number>[], candidates: Uint32Array) {
  const importance = new Float64Array(fields[0].length).fill(fields.length / candidates.length);
  for (const field of fields) {
    let [sizes, squares] = [0, 0];
    for (let i = 0; i < candidates.length; i++) {
      sizes += Math.abs(field[candidates[i]]);
      squares += field[candidates[i]] ** 2;
    }
    const [perSize, perSquare] = [sizes, squares].map((total) =>
      1 / total < Infinity ? 1 / total : 0,
    );
    for (let i = 0; i < candidates.length; i++) {
      const size = Math.abs(field[candidates[i]]);
      importance[candidates[i]] += size * (perSize + size * perSquare);
    }
  }
  return (node: number): number => importance[node];
}

export async function sampledErrors(
  graph: Graph,
  options: FieldErrorOptions & Finishing,
): Promise<FieldError[]> {
  const { activities, fields, calibrate = false, seed = 1, finish = (sum) => sum } = options;
  const samples = checkSampleCount(options.samples ?? 32);
  if (fields.length !== activities.length) {
    throw new InputError(`There are ${fields.length} fields for ${activities.length} activities.`);
  }
  if (fields.length === 0) return [];
  for (const field of fields) checkField("field", field, graph);
  const candidates = nodeList(graph.nodeCount, options.origins);
  const importance = fieldImportance(fields, candidates);
  const random = seededRandom(seed);
  const draw = (from: Uint32Array, count: number) =>
    weightedSample(from, importance, count, random);

  // With too few origins for two samples, all are searched, and both factor and error are exact.
  const census = calibrate && candidates.length <= 2 * samples;
  const judging = draw(candidates, census ? candidates.length : samples);
  const judged = new Set(judging.nodes);
  const others = () => candidates.filter((node) => !judged.has(node));
  const fitting = calibrate && !census ? draw(others(), samples) : judging;

  const origins = Uint32Array.from(new Set([...judging.nodes, ...fitting.nodes]));
  const exact = await exactFields(graph, activities, { ...options, origins });
  return fields.map((field, index) => {
    const observe = ({ nodes, weights }: Sample, factor = 1) => ({
      approximate: valuesAt(field, nodes).map((value) => value * factor),
      exact: Float64Array.from(nodes, (node) => finish(exact[index][node], node, index)),
      weights,
    });
    const uncalibrated = estimateError(observe(judging));
    if (!calibrate) return uncalibrated;
    const factor = calibrationFactor(observe(fitting));
    return { ...estimateError(observe(judging, factor)), calibration: { factor, uncalibrated } };
  });
}

/** The error of each field, against one exact sweep from sampled origins. */
export function measureError(graph: Graph, options: FieldErrorOptions): Promise<FieldError[]> {
  return sampledErrors(graph, options);
}

/** The error of a field whose exact values are known at all the origins. */
export function knownError(
  field: Float64Array,
  exact: Float64Array,
  origins?: ArrayLike<number>,
): SampledError {
  const nodes = nodeList(field.length, origins);
  const weights = new Float64Array(nodes.length).fill(1);
  return estimateError({
    approximate: valuesAt(field, nodes),
    exact: valuesAt(exact, nodes),
    weights,
  });
}

/** Confirms exact sums by plain searches from sampled origins, and gives their rounding. */
export async function confirmedErrors(
  graph: Graph,
  options: FieldErrorOptions & Finishing & { samples: number },
): Promise<FieldError[]> {
  const { fields, samples, selfInteraction = true, seed = 1 } = options;
  const candidates = nodeList(graph.nodeCount, options.origins);
  const importance = fieldImportance(fields, candidates);
  const { nodes: origins } = weightedSample(candidates, importance, samples, seededRandom(seed));
  const isDestination = maskOf(graph.nodeCount, options.destinations);
  const activities = options.activities.map((activity) => onMask(activity, isDestination));
  const question = { curve: curveOf(options), activities, selfInteraction };
  const testimonies = await testify(graph, question, origins, options);
  confirm(fields, testimonies);
  return fields.map((field, k) => {
    const exact = Float64Array.from(testimonies, ({ sums }) => sums[k]);
    const observed = { approximate: valuesAt(field, origins), exact, weights: exact.map(() => 1) };
    return { ...estimateError(observed), exact: true };
  });
}

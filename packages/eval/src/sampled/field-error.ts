import { type Graph, InputError, seededRandom } from "@hierx/graph";
import { calibrationFactor, estimateError, type SampledError } from "./estimate.js";
import { checkField, exactFields, type SamplingOptions } from "./exact.js";
import {
  addImportance,
  checkSampleCount,
  nodeList,
  type Sample,
  valuesAt,
  weightedSample,
} from "./sample.js";

export interface FieldErrorOptions extends SamplingOptions {
  activities: readonly ArrayLike<number>[];
  /** The approximate field of each activity. */
  fields: readonly ArrayLike<number>[];
  destinations?: ArrayLike<number>;
  /** Also find the factor that removes the bias, from as many other origins again. */
  calibrate?: boolean;
}

export interface FieldError extends SampledError {
  /** When present, the other figures are those of the field multiplied by `factor`. */
  calibration?: { factor: number; uncalibrated: SampledError };
}

/** A third each for what the three figures rest on: every node, the values, and their squares. */
export function fieldImportance(fields: readonly ArrayLike<number>[], candidates: Uint32Array) {
  const importance = new Float64Array(fields[0].length);
  addImportance(importance, candidates, { share: fields.length, size: () => 1 });
  for (const field of fields) {
    addImportance(importance, candidates, { share: 1, size: (node) => Math.abs(field[node]) });
    addImportance(importance, candidates, { share: 1, size: (node) => field[node] ** 2 });
  }
  return (node: number): number => importance[node];
}

/** The error of each field, against one set of exact searches from sampled origins. */
export async function measureError(
  graph: Graph,
  options: FieldErrorOptions,
): Promise<FieldError[]> {
  const { activities, fields, calibrate = false, seed = 1 } = options;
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
      exact: valuesAt(exact[index], nodes),
      weights,
    });
    const uncalibrated = estimateError(observe(judging));
    if (!calibrate) return uncalibrated;
    const factor = calibrationFactor(observe(fitting));
    return { ...estimateError(observe(judging, factor)), calibration: { factor, uncalibrated } };
  });
}

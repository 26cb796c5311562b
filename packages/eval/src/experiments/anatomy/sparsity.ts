// Unit activity on a few nodes, drawn in proportion to the real activity.
import { type Graph, reverseGraph } from "@hierx/graph";
import { type DecaySpec, decayFunction, type LinearOperator } from "@hierx/operator";
import { searchRows } from "../../baselines/cost-rows.js";
import { combine, weighRows } from "../../baselines/row-matrix.js";
import { estimateError } from "../../sampled/estimate.js";
import { valuesAt, weightedSample } from "../../sampled/sample.js";
import type { ExperimentOptions } from "../experiment.js";
import { mean, total } from "../statistics.js";
import type { OriginTruth } from "./truth.js";

const SIZES = [10, 30, 100, 300, 1000];
const TRIALS = 3;
const SEARCHES_AT_ONCE = 8;

export interface SparsePoint {
  /** Nodes with activity. */
  size: number;
  /** The origins at which the error was measured: all of them, or the sample. */
  origins: number;
  rmse: number;
  /** The mean relative error at a node. */
  bias: number;
}

export interface SparseCase {
  support: Uint32Array;
  origins: Uint32Array;
  exact: Float64Array;
}

export function drawSupports(from: Uint32Array, activity: Float64Array, random: () => number) {
  const active = from.filter((node) => activity[node] > 0);
  return SIZES.filter((size) => size <= active.length).flatMap((size) =>
    Array.from(
      { length: TRIALS },
      () => weightedSample(active, (node) => activity[node], size, random).nodes,
    ),
  );
}

export function meanRelativeError(approximate: Float64Array, exact: Float64Array): number {
  const errors = approximate.map((value, i) => value / exact[i] - 1);
  return mean(errors.filter((error) => Math.abs(error) < 1e200));
}

/**
 * A search from each node of a support gives the exact field everywhere. That is done while it
 * takes no more searches than the sample of origins did; larger supports use that sample, whose
 * `markerCosts` list the supports one after another.
 */
export async function sparseTruth(
  graph: Graph,
  supports: Uint32Array[],
  options: ExperimentOptions & { decay: DecaySpec; origins: Uint32Array; truth: OriginTruth[] },
): Promise<SparseCase[]> {
  const { decay, origins, truth, scheduler, signal } = options;
  const f = decayFunction(decay);
  const weight = (cost: number): number => (cost < Infinity ? f(cost) : 0);
  const reversed = reverseGraph(graph);
  const cases: SparseCase[] = [];
  let [first, searches] = [0, 0];
  for (const support of supports) {
    options.onProgress?.({ stage: "Sparse activity", done: cases.length, total: supports.length });
    const end = first + support.length;
    if (cases.length % TRIALS === 0) searches += TRIALS * support.length;
    if (searches > truth.length || truth.length === origins.length) {
      const exact = Float64Array.from(truth, ({ markerCosts }) =>
        total(markerCosts.subarray(first, end).map(weight)),
      );
      cases.push({ support, origins: Uint32Array.from(truth, ({ origin }) => origin), exact });
    } else {
      const exact = new Float64Array(origins.length);
      for (let start = 0; start < support.length; start += SEARCHES_AT_ONCE) {
        const sources = support.slice(start, start + SEARCHES_AT_ONCE);
        const { rows } = await searchRows(reversed, sources, { scheduler, signal });
        const ones = new Float64Array(rows.length).fill(1);
        const part = combine(weighRows(rows, decay), ones, graph.nodeCount);
        for (let i = 0; i < origins.length; i++) exact[i] += part[origins[i]];
      }
      cases.push({ support, origins, exact });
    }
    first = end;
  }
  return cases;
}

export async function sparsityErrors(operator: LinearOperator, cases: SparseCase[]) {
  const points: SparsePoint[] = [];
  for (const { support, origins, exact } of cases) {
    const activity = new Float64Array(operator.nodeCount);
    for (const node of support) activity[node] = 1;
    const approximate = valuesAt(await operator.apply(activity), origins);
    const weights = new Float64Array(origins.length).fill(1);
    // No node counts towards the percentile, which spares sorting a whole network.
    const { rmse } = estimateError({ approximate, exact, weights }, Infinity);
    const bias = meanRelativeError(approximate, exact);
    points.push({ size: support.length, origins: origins.length, rmse, bias });
  }
  return points;
}

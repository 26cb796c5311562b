import { type Graph, InputError, type RunOptions } from "@hierx/graph";
import type { Decay } from "@hierx/operator";
import { curveOf, onMask, routerFor, sweptFields } from "@hierx/operator/internal";
import type { Scheduler } from "@hierx/parallel";
import type { Router } from "@hierx/sweep";
import { maskOf } from "./sample.js";
import { confirm, testify } from "./witness.js";

/** What the approximate values were computed with, and how to sample them. */
export interface SamplingOptions extends RunOptions {
  decay: Decay;
  /** Origins to sweep from. Default 32. */
  samples?: number;
  seed?: number;
  /** The nodes to draw from. Default: all. */
  origins?: ArrayLike<number>;
  selfInteraction?: boolean;
  scheduler?: Scheduler;
}

export function checkField(name: string, values: ArrayLike<number>, { nodeCount }: Graph): void {
  if (values.length !== nodeCount) {
    throw new InputError(`The ${name} has ${values.length} values for ${nodeCount} nodes.`);
  }
  for (let node = 0; node < nodeCount; node++) {
    if (!Number.isFinite(values[node])) {
      throw new InputError(`The ${name} is ${values[node]} at node ${node}, but must be finite.`);
    }
  }
}

export interface ExactRequest extends SamplingOptions {
  origins: Uint32Array;
  destinations?: ArrayLike<number>;
  exponent?: number;
  router?: Router;
}

/** A search of a country takes as long as a sweep from 400 origins. */
export const witnessCount = ({ nodeCount }: Graph): number => (nodeCount < 100_000 ? 4 : 2);

/** One field per activity, exact at `origins` and 0 elsewhere. Plain searches confirm a few. */
export async function exactFields(
  graph: Graph,
  given: readonly ArrayLike<number>[],
  options: ExactRequest,
): Promise<Float64Array[]> {
  const { origins, selfInteraction = true, scheduler, signal } = options;
  const curve = curveOf(options);
  const isDestination = maskOf(graph.nodeCount, options.destinations);
  const activities = given.map((activity) => onMask(activity, isDestination));
  if (origins.length === 0) return activities.map(() => new Float64Array(graph.nodeCount));
  const run: RunOptions & { scheduler?: Scheduler } = {
    scheduler,
    signal,
    onProgress: (progress) => options.onProgress?.({ ...progress, stage: "Measuring the error" }),
  };
  const router = await routerFor(graph, { ...run, router: options.router });
  const count = Math.min(origins.length, witnessCount(graph));
  const witnesses = new Uint32Array(count).map(
    (_, i) => origins[Math.floor(((i + 0.5) * origins.length) / count)],
  );
  const isOrigin = maskOf(graph.nodeCount, origins);
  // The witnesses go first, and search while this thread lays out the sweep.
  const [testimonies, { fields }] = await Promise.all([
    testify(graph, { curve, activities, selfInteraction }, witnesses, run),
    sweptFields(router, { curves: [curve], columns: activities, isOrigin, selfInteraction }, run),
  ]);
  confirm(fields, testimonies);
  return fields;
}

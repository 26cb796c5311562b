import { type Graph, InputError, type RunOptions } from "@hierx/graph";
import { createExactOperator, type Decay } from "@hierx/operator";
import type { Scheduler } from "@hierx/parallel";

/** What the approximate values were computed with, and how to sample them. */
export interface SamplingOptions extends RunOptions {
  decay: Decay;
  /** Origins to search from. Default 32. */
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

/** One field per activity, exact at `origins` and 0 elsewhere. */
export async function exactFields(
  graph: Graph,
  activities: readonly ArrayLike<number>[],
  options: SamplingOptions & { origins: Uint32Array; destinations?: ArrayLike<number> },
): Promise<Float64Array[]> {
  const { decay, origins, destinations, selfInteraction, scheduler, signal } = options;
  if (origins.length === 0) return activities.map(() => new Float64Array(graph.nodeCount));
  const settings = { decay, origins, destinations, selfInteraction, scheduler };
  const operator = await createExactOperator(graph, settings);
  try {
    return await operator.applyMany(activities, {
      signal,
      onProgress: (progress) => options.onProgress?.({ ...progress, stage: "Measuring the error" }),
    });
  } finally {
    operator.dispose();
  }
}

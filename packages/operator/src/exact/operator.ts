import {
  type Graph,
  InputError,
  type Renumbered,
  type RunOptions,
  renumberForLocality,
  reverseGraph,
  sharedArray,
} from "@hierx/graph";
import { nodeMask, nodesOf, taskOptions } from "@hierx/hierarchy/internal";
import { inlineScheduler, runJob, type Scheduler } from "@hierx/parallel";
import { cutoffOf, type Weighting, weightFunction } from "../decay/decay.js";
import type { LinearOperator } from "../linear-operator.js";
import { checkLength, checkValues, unitVector } from "../vectors.js";
import { type ExactTask, exactJob } from "./job.js";

export interface ExactOptions extends Weighting {
  /** Default: all nodes. A sample gives exact results at just those. */
  origins?: ArrayLike<number>;
  destinations?: ArrayLike<number>;
  /** Pairs that cost more count for nothing. A decay's own cutoff always applies. */
  cutoff?: number;
  /** Default, and always for a decay that is a function: the calling thread. */
  scheduler?: Scheduler;
}

export interface ExactOperator extends LinearOperator {
  /** Nodes settled by all its searches so far. */
  readonly nodesExplored: number;
}

/** Each has an output of its own. A fixed number keeps the sums independent of the workers. */
const SPREAD_TASKS = 8;
const SETTLES_PER_TASK = 2e6;
/** Bound one pass, whose vectors share an array. Above 4 GiB it would reach a worker cut short. */
const MOST_VECTORS = 256;
const MOST_VALUES = 2 ** 27;

type LocalGraph = Renumbered & { reversed?: Graph };
const localGraphs = new WeakMap<Graph, LocalGraph>();

/** Renumbering costs about one search and makes each several times faster, so it is kept. */
function localGraph(graph: Graph): LocalGraph {
  const local = localGraphs.get(graph) ?? renumberForLocality(graph);
  localGraphs.set(graph, local);
  return local;
}

/** Stores nothing: each product searches from the results' nodes, or from the activity's if far fewer. */
export async function createExactOperator(
  graph: Graph,
  options: ExactOptions,
): Promise<ExactOperator> {
  const { nodeCount } = graph;
  const { decay, exponent, selfInteraction, cutoff: limit = Infinity } = options;
  const weighting = { decay, exponent, selfInteraction };
  weightFunction(weighting)(0);
  if (!(limit >= 0)) throw new InputError(`The cutoff must be 0 or more, but is ${limit}.`);
  const cutoff = Math.min(limit, cutoffOf(decay));
  const local = localGraph(graph);
  const { newToOld } = local;
  const [isOrigin, isDestination] = [
    nodeMask(options.origins, nodeCount, "origin"),
    nodeMask(options.destinations, nodeCount, "destination"),
  ].map((mask) => {
    const renumbered = sharedArray(Uint8Array, nodeCount);
    for (let node = 0; node < nodeCount; node++) renumbered[node] = mask[newToOld[node]];
    return renumbered;
  });
  const scheduler =
    (typeof decay === "function" ? undefined : options.scheduler) ?? inlineScheduler;

  let nodesExplored = 0;
  let disposed = false;

  async function multiply(
    xs: readonly ArrayLike<number>[],
    transposed: boolean,
    run: RunOptions = {},
  ): Promise<Float64Array[]> {
    if (disposed) throw new Error("This operator has been disposed.");
    const [takes, gives] = transposed ? [isDestination, isOrigin] : [isOrigin, isDestination];
    const width = xs.length;
    const input = sharedArray(Float64Array, nodeCount * width);
    const isActive = sharedArray(Uint8Array, nodeCount);
    for (const [k, x] of xs.entries()) {
      checkLength(x, nodeCount);
      checkValues(x);
      for (let node = 0; node < nodeCount; node++) {
        input[node * width + k] = x[newToOld[node]];
        if (input[node * width + k] !== 0) isActive[node] = gives[node];
      }
    }
    const [takers, givers] = [takes, isActive].map(nodesOf);
    const spreads = 2 * givers.length < takers.length;
    const sources = spreads ? givers : takers;
    const step = spreads
      ? Math.ceil(sources.length / SPREAD_TASKS)
      : Math.ceil(
          cutoff < Infinity
            ? sources.length / 512
            : Math.min(sources.length / 16, SETTLES_PER_TASK / nodeCount),
        );
    const tasks: ExactTask[] = [];
    for (let first = 0; first < sources.length; first += step) {
      const spread = spreads ? sharedArray(Float64Array, input.length) : undefined;
      tasks.push({ first, end: Math.min(sources.length, first + step), spread });
    }
    if (spreads !== transposed) local.reversed ??= reverseGraph(local.graph);
    const done = await runJob(scheduler, exactJob, {
      shared: {
        ...{ weighting, cutoff, sources, input, width, isTarget: spreads ? takes : isActive },
        graph: (spreads !== transposed && local.reversed) || local.graph,
      },
      tasks,
      ...taskOptions(run, "Exact searches"),
    });
    const results = xs.map(() => new Float64Array(nodeCount));
    for (const [index, { first, spread }] of tasks.entries()) {
      const values = spread ?? done[index].sums;
      nodesExplored += done[index].explored;
      for (let i = 0; i * width < values.length; i++) {
        const node = newToOld[spread ? i : sources[first + i]];
        for (let k = 0; k < width; k++) results[k][node] += values[i * width + k];
      }
    }
    return results;
  }

  async function applyMany(
    xs: readonly ArrayLike<number>[],
    run?: RunOptions,
  ): Promise<Float64Array[]> {
    const width = Math.max(1, Math.min(MOST_VECTORS, Math.floor(MOST_VALUES / nodeCount)));
    const results: Float64Array[] = [];
    // At least one pass, so that a disposed operator refuses an empty list too.
    do {
      const batch = xs.slice(results.length, results.length + width);
      results.push(...(await multiply(batch, false, run)));
    } while (results.length < xs.length);
    return results;
  }

  return {
    nodeCount,
    noise: 0,
    get nodesExplored(): number {
      return nodesExplored;
    },
    apply: async (x, run) => (await multiply([x], false, run))[0],
    applyTransposed: async (x, run) => (await multiply([x], true, run))[0],
    applyMany,
    row: async (origin, run) => (await multiply([unitVector(origin, nodeCount)], true, run))[0],
    dispose(): void {
      disposed = true;
    },
  };
}

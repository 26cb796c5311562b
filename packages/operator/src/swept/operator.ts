import { type Graph, InputError, type RunOptions } from "@hierx/graph";
import type { Accuracy } from "@hierx/hierarchy";
import { checkNode, nodeMask } from "@hierx/hierarchy/internal";
import type { Scheduler } from "@hierx/parallel";
import { createRouter, type Router, type RouterOptions } from "@hierx/sweep";
import { backwards } from "@hierx/sweep/internal";
import { curveOf, type Weighting } from "../decay/decay.js";
import type { LinearOperator } from "../linear-operator.js";
import { checkLength, checkValues, unitVector } from "../vectors.js";
import { type Folding, sweptFields } from "./fields.js";

export interface ExactOptions extends Weighting {
  /** Default: all nodes. A sample gives exact results at just those. */
  origins?: ArrayLike<number>;
  destinations?: ArrayLike<number>;
  /** Pairs that cost more count for nothing. A decay's own cutoff always applies. */
  cutoff?: number;
  /** Default, and for the exact sums of a decay that is a function: the calling thread. */
  scheduler?: Scheduler;
  /** The graph's router, if there is one already. Otherwise the first product makes one. */
  router?: Router;
}

export interface FoldedOptions extends ExactOptions {
  /** Default `standard`. */
  accuracy?: Accuracy;
  /** Nodes that interact exactly with all others. */
  pins?: ArrayLike<number>;
}

export interface ExactOperator extends LinearOperator {
  /** The costs that all its sweeps have worked out so far. */
  readonly nodesExplored: number;
}

const routers = new WeakMap<Graph, Router>();

/** A router costs about ten searches, so it is kept for as long as its graph. */
export async function routerFor(graph: Graph, options: RouterOptions & { router?: Router }) {
  if (options.router && options.router.graph !== graph) {
    throw new InputError("The `router` was made for another graph.");
  }
  if (options.router) return options.router;
  const router = routers.get(graph) ?? (await createRouter(graph, options));
  routers.set(graph, router);
  return router;
}

/** A checked copy, 0 off the mask. */
export function onMask(x: ArrayLike<number>, mask: Uint8Array): Float64Array {
  checkLength(x, mask.length);
  checkValues(x);
  const kept = new Float64Array(mask.length);
  for (let node = 0; node < mask.length; node++) if (mask[node]) kept[node] = x[node];
  return kept;
}

export function sweptOperator(
  graph: Graph,
  options: ExactOptions,
  folding?: Folding,
): ExactOperator {
  const { nodeCount } = graph;
  const { selfInteraction = true, cutoff = Infinity, scheduler } = options;
  const curves = [{ ...curveOf(options), cutoff }];
  if (!(cutoff >= 0)) throw new InputError(`The cutoff must be 0 or more, but is ${cutoff}.`);
  const isOrigin = nodeMask(options.origins, nodeCount, "origin");
  const isDestination = nodeMask(options.destinations, nodeCount, "destination");
  let nodesExplored = 0;
  let disposed = false;

  async function multiply(
    xs: readonly ArrayLike<number>[],
    how: { transposed?: boolean; folding?: Folding },
    { signal, onProgress }: RunOptions = {},
  ): Promise<Float64Array[]> {
    if (disposed) throw new Error("This operator has been disposed.");
    const [takes, gives] = how.transposed ? [isDestination, isOrigin] : [isOrigin, isDestination];
    const columns = xs.map((x) => onMask(x, gives));
    const run = { signal, onProgress, scheduler };
    const router = await routerFor(graph, { ...run, router: options.router });
    const { fields, explored } = await sweptFields(
      how.transposed ? backwards(router) : router,
      { curves, columns, isOrigin: takes, selfInteraction },
      { ...run, folding: how.folding },
    );
    nodesExplored += explored;
    return fields;
  }

  return {
    nodeCount,
    noise: 0,
    isFolded: folding !== undefined,
    get nodesExplored(): number {
      return nodesExplored;
    },
    apply: async (x, run) => (await multiply([x], { folding }, run))[0],
    applyTransposed: async (x, run) => (await multiply([x], { folding, transposed: true }, run))[0],
    applyMany: (xs, run) => multiply(xs, { folding }, run),
    row: async (origin, run) =>
      (await multiply([unitVector(origin, nodeCount)], { transposed: true }, run))[0],
    dispose(): void {
      disposed = true;
    },
  };
}

/** Stores nothing: each product sweeps in float64 from the results' nodes, or the activity's if far fewer. */
export async function createExactOperator(
  graph: Graph,
  options: ExactOptions,
): Promise<ExactOperator> {
  return sweptOperator(graph, options);
}

/**
 * Stores nothing: each product sweeps from every origin, with far activity folded into the junctions
 * that it is reached through. What is folded depends on the vector, so the operator is linear, and
 * its transpose the adjoint, only to within its error.
 */
export async function createFoldedOperator(
  graph: Graph,
  options: FoldedOptions,
): Promise<LinearOperator> {
  const { accuracy = "standard", pins } = options;
  if (!["draft", "standard", "precise"].includes(accuracy)) {
    throw new InputError(
      `The accuracy "${accuracy}" is unknown: choose one of draft, standard, precise.`,
    );
  }
  for (const pin of Array.from(pins ?? [])) checkNode(pin, graph.nodeCount, "pinned node");
  return sweptOperator(graph, options, { accuracy, pins });
}

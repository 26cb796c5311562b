import { InputError } from "./errors.js";
import { sharedArray } from "./memory.js";

/**
 * Compressed sparse rows on shared memory. The arcs that leave node `v` are `firstArc[v]` up to
 * `firstArc[v + 1]`. An undirected graph holds each edge as two arcs. Never mutated.
 */
export interface Graph {
  readonly nodeCount: number;
  readonly directed: boolean;
  readonly firstArc: Uint32Array;
  readonly head: Uint32Array;
  /** Finite and not negative, in any one unit. */
  readonly cost: Float64Array;
}

export interface EdgeList {
  nodeCount: number;
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  /** Cost from `from` to `to`. `Infinity` means that the edge cannot be travelled that way. */
  cost: ArrayLike<number>;
  /** Default false: every edge can be travelled both ways at `cost`. */
  directed?: boolean;
  /** On a directed graph, the cost from `to` back to `from`. Default: no way back. */
  reverseCost?: ArrayLike<number>;
}

/** Checks all edges, or those in `only`. */
export function checkEdges(edges: EdgeList, only?: Iterable<number>): void {
  const { nodeCount, from, to, cost, reverseCost } = edges;
  if (!Number.isInteger(nodeCount) || nodeCount < 1 || nodeCount >= 2 ** 30) {
    throw new InputError(`A graph needs between 1 and 2^30 nodes, but got ${nodeCount}.`);
  }
  if ([to, cost, reverseCost ?? cost].some((column) => column.length !== from.length)) {
    throw new InputError("The from, to and cost lists of a graph must have the same length.");
  }
  const isNode = (node: number): boolean => node >>> 0 === node && node < nodeCount;
  const check = (edge: number): void => {
    if (!isNode(from[edge]) || !isNode(to[edge])) {
      throw new InputError(
        `Edge ${edge} joins ${from[edge]} to ${to[edge]}, but nodes run from 0 to ${nodeCount - 1}.`,
      );
    }
    const suspect = reverseCost && cost[edge] >= 0 ? reverseCost[edge] : cost[edge];
    if (typeof suspect !== "number" || !(suspect >= 0)) {
      throw new InputError(`Edge ${edge} costs ${suspect}, but a cost must be 0 or more.`);
    }
  };
  if (only) for (const edge of only) check(edge);
  else for (let edge = 0; edge < from.length; edge++) check(edge);
}

/** Loops are left out, since no shortest path uses one. Parallel edges are kept. */
export function createGraph(edges: EdgeList): Graph {
  checkEdges(edges);
  const { nodeCount, from, to, cost: forward, directed = false } = edges;
  const backward = directed ? edges.reverseCost : forward;
  const firstArc = sharedArray(Uint32Array, nodeCount + 1);
  for (let edge = 0; edge < from.length; edge++) {
    if (from[edge] === to[edge]) continue;
    if (forward[edge] < Infinity) firstArc[from[edge] + 1]++;
    if (backward && backward[edge] < Infinity) firstArc[to[edge] + 1]++;
  }
  const graph = allocateArcs(firstArc, directed);
  const { head, cost } = graph;
  const nextArc = firstArc.slice(0, nodeCount);
  for (let edge = 0; edge < from.length; edge++) {
    if (from[edge] === to[edge]) continue;
    if (forward[edge] < Infinity) {
      const arc = nextArc[from[edge]]++;
      head[arc] = to[edge];
      cost[arc] = forward[edge];
    }
    if (backward && backward[edge] < Infinity) {
      const arc = nextArc[to[edge]]++;
      head[arc] = from[edge];
      cost[arc] = backward[edge];
    }
  }
  return graph;
}

/** Turns degrees, held at `firstArc[v + 1]`, into offsets, and makes room for the arcs. */
export function allocateArcs(firstArc: Uint32Array, directed: boolean): Graph {
  const nodeCount = firstArc.length - 1;
  for (let node = 0; node < nodeCount; node++) firstArc[node + 1] += firstArc[node];
  const head = sharedArray(Uint32Array, firstArc[nodeCount]);
  return { nodeCount, directed, firstArc, head, cost: sharedArray(Float64Array, head.length) };
}

/** Every arc turned around. An undirected graph is its own reverse. */
export function reverseGraph(graph: Graph): Graph {
  if (!graph.directed) return graph;
  const { nodeCount, head, cost } = graph;
  const firstArc = sharedArray(Uint32Array, nodeCount + 1);
  for (let arc = 0; arc < head.length; arc++) firstArc[head[arc] + 1]++;
  const reversed = allocateArcs(firstArc, true);
  const nextArc = firstArc.slice(0, nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
      const turned = nextArc[head[arc]]++;
      reversed.head[turned] = node;
      reversed.cost[turned] = cost[arc];
    }
  }
  return reversed;
}

/** 0 for a graph without edges. */
export function meanEdgeCost({ cost }: Graph): number {
  let sum = 0;
  for (let arc = 0; arc < cost.length; arc++) sum += cost[arc];
  return cost.length > 0 ? sum / cost.length : 0;
}

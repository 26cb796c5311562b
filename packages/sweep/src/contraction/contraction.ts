import type { Graph } from "@hierx/graph";

/**
 * A contraction hierarchy (Geisberger et al. 2012) that stops at a core. Between any two nodes some
 * shortest path climbs by `up` arcs, crosses the core, and descends by `down` arcs.
 *
 * Nodes are numbered by *place*. Outside the core every arc is kept at its less important end and
 * points to a lower place. A core node keeps all its arcs to other core nodes. Each node's arcs are
 * sorted by cost, so that a bounded search can stop reading early.
 */
export interface Contraction {
  readonly nodeToPlace: Uint32Array;
  /** 1 at the places of the core. */
  readonly core: Uint8Array;
  /** Arcs that leave a place. */
  readonly up: Graph;
  /** Arcs that enter a place, with `head` naming their source. `up` itself when undirected. */
  readonly down: Graph;
}

/** All of a contraction that a search reads. */
export type Ladder = Omit<Contraction, "nodeToPlace">;

/** The contraction of the reversed graph. */
export function reverseContraction(contraction: Contraction): Contraction {
  return { ...contraction, up: contraction.down, down: contraction.up };
}

const SHORT_LIST = 32;

/** Sorts one node's arcs by cost, in place. */
export function sortArcs({ firstArc, head, cost }: Graph, place: number): void {
  const start = firstArc[place];
  const end = firstArc[place + 1];
  if (end - start > SHORT_LIST) {
    const arcs = Array.from(head.subarray(start, end), (to, i) => [to, cost[start + i]]);
    arcs.sort((a, b) => a[1] - b[1]);
    for (const [i, arc] of arcs.entries()) [head[start + i], cost[start + i]] = arc;
    return;
  }
  for (let arc = start + 1; arc < end; arc++) {
    const arcHead = head[arc];
    const arcCost = cost[arc];
    let hole = arc;
    for (; hole > start && cost[hole - 1] > arcCost; hole--) {
      head[hole] = head[hole - 1];
      cost[hole] = cost[hole - 1];
    }
    head[hole] = arcHead;
    cost[hole] = arcCost;
  }
}

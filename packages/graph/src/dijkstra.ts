import { InputError } from "./errors.js";
import type { Graph } from "./graph.js";
import { NodeHeap } from "./heap.js";

/**
 * Dijkstra's search as a stepper: the caller owns the stopping rule. One object serves many
 * searches, and each costs in proportion to the nodes it reaches, not to the graph.
 */
export class Dijkstra {
  /** Final for settled nodes, an upper bound for the rest, `Infinity` where not reached. */
  readonly costs: Float64Array;
  private readonly reached: Int32Array;
  private reachedCount = 0;
  private readonly heap = new NodeHeap();

  constructor(private readonly graph: Graph) {
    this.costs = new Float64Array(graph.nodeCount).fill(Infinity);
    this.reached = new Int32Array(graph.nodeCount);
  }

  /** Forgets the last search and starts from one node, or from the nearest of several. */
  start(sources: number | Iterable<number>): void {
    for (let i = 0; i < this.reachedCount; i++) this.costs[this.reached[i]] = Infinity;
    this.reachedCount = 0;
    this.heap.size = 0;
    if (typeof sources === "number") this.addSource(sources);
    else for (const source of sources) this.addSource(source);
  }

  /** Settles and returns the nearest open node, or -1 when none is left within `bound`. */
  next(bound = Infinity): number {
    const node = this.settle(bound);
    if (node >= 0) this.expand(node);
    return node;
  }

  /** As `next`, but paths go on through the node only if the caller passes it to `expand`. */
  settle(bound = Infinity): number {
    const { heap, costs } = this;
    while (heap.size > 0) {
      const key = heap.minKey;
      if (key > bound) break;
      const node = heap.pop();
      if (key === costs[node]) return node;
    }
    return -1;
  }

  expand(node: number): void {
    const { firstArc, head, cost } = this.graph;
    const { costs } = this;
    const base = costs[node];
    for (let arc = firstArc[node], end = firstArc[node + 1]; arc < end; arc++) {
      const neighbour = head[arc];
      const through = base + cost[arc];
      if (through < costs[neighbour]) {
        if (costs[neighbour] === Infinity) this.reached[this.reachedCount++] = neighbour;
        costs[neighbour] = through;
        this.heap.push(neighbour, through);
      }
    }
  }

  /** No open node is nearer than this. */
  get frontier(): number {
    return this.heap.minKey;
  }

  private addSource(node: number): void {
    if (this.costs[node] === undefined) {
      throw new InputError(`There is no node ${node} in a graph of ${this.graph.nodeCount} nodes.`);
    }
    if (this.costs[node] === 0) return;
    this.costs[node] = 0;
    this.reached[this.reachedCount++] = node;
    this.heap.push(node, 0);
  }
}

/** The cost to every node from one source, or from the nearest of several. */
export function shortestCosts(graph: Graph, sources: number | Iterable<number>): Float64Array {
  const search = new Dijkstra(graph);
  search.start(sources);
  while (search.next() >= 0);
  return search.costs;
}

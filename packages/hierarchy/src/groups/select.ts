import { Dijkstra, type Graph, reverseGraph } from "@hierx/graph";

export interface Selection {
  promoted: Uint32Array;
  /** For each candidate, its representative as an index into `promoted`. */
  group: Uint32Array;
}

/**
 * The paper's greedy selection with takeover. On a directed graph the distance between two nodes is
 * half their round trip. Scratch space for one thread.
 */
export class GreedySelection {
  explored = 0;
  /** Per node: the distance to the nearest promoted candidate so far, and which one that is. */
  private readonly distance: Float64Array;
  private readonly owner: Uint32Array;
  private readonly outward: Dijkstra;
  private readonly inward?: Dijkstra;

  constructor(graph: Graph) {
    this.distance = new Float64Array(graph.nodeCount);
    this.owner = new Uint32Array(graph.nodeCount);
    this.outward = new Dijkstra(graph);
    if (graph.directed) this.inward = new Dijkstra(reverseGraph(graph));
  }

  /** Promotes, in order, each candidate that has no promoted one closer than half the radius. */
  select(candidates: Uint32Array, radius: number): Selection {
    const { distance, owner, inward } = this;
    const limit = radius / 2;
    distance.fill(limit);
    const promoted = new Uint32Array(candidates.length);
    let count = 0;
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i];
      if (distance[candidate] < limit) continue;
      if (inward) this.takeOverByRoundTrip(inward, candidate, count, limit);
      else this.takeOver(candidate, count, limit);
      promoted[count++] = candidate;
    }
    const group = new Uint32Array(candidates.length);
    for (let i = 0; i < candidates.length; i++) group[i] = owner[candidates[i]];
    return { promoted: promoted.slice(0, count), group };
  }

  /** Stops at nodes that are served as well already: all that lies behind them is too. */
  private takeOver(source: number, group: number, limit: number): void {
    const { distance, owner, outward } = this;
    const { costs } = outward;
    outward.start(source);
    for (let node = outward.settle(limit); node >= 0; node = outward.settle(limit)) {
      this.explored++;
      if (costs[node] >= distance[node]) continue;
      distance[node] = costs[node];
      owner[node] = group;
      outward.expand(node);
    }
  }

  /**
   * Both legs of a short round trip pass only through nodes with a round trip as short. So the two
   * searches advance together, and each stops where the other proves the trip too long.
   */
  private takeOverByRoundTrip(
    inward: Dijkstra,
    source: number,
    group: number,
    limit: number,
  ): void {
    const { distance, owner, outward } = this;
    outward.start(source);
    inward.start(source);
    for (;;) {
      const search = outward.frontier <= inward.frontier ? outward : inward;
      const other = search === outward ? inward : outward;
      const { frontier } = search;
      if (frontier >= 2 * limit) return;
      const node = search.settle(frontier);
      if (node < 0) continue;
      this.explored++;
      if (frontier + Math.min(other.costs[node], other.frontier) >= 2 * limit) continue;
      search.expand(node);
      // Too high until the other search settles the node too, which then corrects it.
      const half = (frontier + other.costs[node]) / 2;
      if (half < distance[node]) {
        distance[node] = half;
        owner[node] = group;
      }
    }
  }
}

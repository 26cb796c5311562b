import { type Graph, sharedArray } from "@hierx/graph";
import { allocateArcs } from "@hierx/graph/internal";
import { sortArcs } from "./contraction.js";

/**
 * A graph that can be edited. Each pair of neighbours has one link, listed at both ends, with the
 * cost each way. The links of `v` are `first[v]` up to `first[v] + degree[v]`.
 */
export class Links {
  readonly directed: boolean;
  readonly first: Uint32Array;
  readonly degree: Int32Array;
  neighbour: Int32Array;
  costOut: Float64Array;
  /** The same array as `costOut` when undirected. */
  costIn: Float64Array;
  private readonly room: Int32Array;
  private used = 0;

  constructor({ nodeCount, firstArc, head, cost, directed }: Graph) {
    this.directed = directed;
    this.first = new Uint32Array(nodeCount);
    this.degree = new Int32Array(nodeCount);
    this.room = new Int32Array(nodeCount);
    if (directed) for (let arc = 0; arc < head.length; arc++) this.room[head[arc]]++;
    for (let node = 0; node < nodeCount; node++) {
      this.room[node] += firstArc[node + 1] - firstArc[node];
      this.first[node] = this.used;
      this.used += this.room[node];
    }
    const capacity = Math.ceil(1.75 * this.used);
    this.neighbour = new Int32Array(capacity);
    this.costOut = new Float64Array(capacity);
    this.costIn = directed ? new Float64Array(capacity) : this.costOut;
    for (let node = 0; node < nodeCount; node++) {
      for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
        if (directed) this.addArc(node, head[arc], cost[arc]);
        else this.lower(node, head[arc], cost[arc], cost[arc]);
      }
    }
  }

  /** Adds the arc, and its twin when undirected, unless a cheaper one is there. */
  addArc(from: number, to: number, cost: number): void {
    const back = this.directed ? Infinity : cost;
    this.lower(from, to, cost, back);
    this.lower(to, from, back, cost);
  }

  /** Takes a node out of its neighbours' lists. Its own list stays as it is. */
  detach(node: number): void {
    const { first, degree, neighbour, costOut, costIn } = this;
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      const other = neighbour[link];
      const last = first[other] + --degree[other];
      let hole = first[other];
      while (neighbour[hole] !== node) hole++;
      neighbour[hole] = neighbour[last];
      costOut[hole] = costOut[last];
      costIn[hole] = costIn[last];
    }
  }

  /** The arcs out of or into the nodes of `order`, sorted by cost, with `shift` added to each head. */
  freeze(side: "out" | "in", order: Uint32Array, shift: number): Graph {
    const { first, degree, neighbour } = this;
    const costs = side === "out" ? this.costOut : this.costIn;
    const degrees = sharedArray(Uint32Array, order.length + 1);
    for (let i = 0; i < order.length; i++) {
      for (let link = first[order[i]], end = link + degree[order[i]]; link < end; link++) {
        if (costs[link] < Infinity) degrees[i + 1]++;
      }
    }
    const graph = allocateArcs(degrees, true);
    for (let i = 0, arc = 0; i < order.length; i++) {
      for (let link = first[order[i]], end = link + degree[order[i]]; link < end; link++) {
        if (costs[link] === Infinity) continue;
        graph.head[arc] = neighbour[link] + shift;
        graph.cost[arc++] = costs[link];
      }
      sortArcs(graph, i);
    }
    return graph;
  }

  private lower(node: number, other: number, costOut: number, costIn: number): void {
    let link = this.first[node];
    const end = link + this.degree[node];
    while (link < end && this.neighbour[link] !== other) link++;
    if (link < end) {
      if (costOut < this.costOut[link]) this.costOut[link] = costOut;
      if (costIn < this.costIn[link]) this.costIn[link] = costIn;
      return;
    }
    if (this.degree[node] === this.room[node]) this.relocate(node);
    link = this.first[node] + this.degree[node]++;
    this.neighbour[link] = other;
    this.costOut[link] = costOut;
    this.costIn[link] = costIn;
  }

  private relocate(node: number): void {
    const room = 2 * this.room[node] + 1;
    if (this.used + room > this.neighbour.length) this.grow(Math.ceil(1.5 * (this.used + room)));
    for (let i = 0, old = this.first[node]; i < this.degree[node]; i++) {
      this.neighbour[this.used + i] = this.neighbour[old + i];
      this.costOut[this.used + i] = this.costOut[old + i];
      this.costIn[this.used + i] = this.costIn[old + i];
    }
    this.first[node] = this.used;
    this.room[node] = room;
    this.used += room;
  }

  private grow(capacity: number): void {
    const { neighbour, costOut, costIn } = this;
    this.neighbour = new Int32Array(capacity);
    this.neighbour.set(neighbour);
    this.costOut = new Float64Array(capacity);
    this.costOut.set(costOut);
    this.costIn = this.directed ? new Float64Array(capacity) : this.costOut;
    this.costIn.set(costIn);
  }
}

import type { Graph } from "@hierx/graph";
import type { Contraction, Ladder } from "../contraction/contraction.js";
import type { Top } from "../contraction/top.js";
import { createLaneSearch } from "./lane-search.js";
import { LANES, type LaneSearch } from "./lanes.js";

export type NodeSearch = Omit<LaneSearch, "touched">;

/**
 * Searches between nodes, on a contraction whose top is replaced. A place is copied to the kernel
 * when it is first needed, so a few searches cost little however large the network is.
 */
export class GrowingSearch implements NodeSearch {
  private readonly search: LaneSearch & { ladder: Ladder };
  /** For each place, 1 more than its number in the kernel, or 0. */
  private readonly ranks: Uint32Array;
  private readonly sources = new Int32Array(LANES);
  private count: number;

  constructor(
    private readonly contraction: Contraction,
    top: Top,
  ) {
    this.search = createLaneSearch(top, contraction);
    this.ranks = new Uint32Array(Math.max(contraction.core.length, (top.places.at(-1) ?? 0) + 1));
    for (const [i, place] of top.places.entries()) this.ranks[place] = i + 1;
    this.count = top.places.length;
  }

  get costs(): Float64Array {
    return this.search.costs;
  }

  get explored(): number {
    return this.search.explored;
  }

  start(nodes: ArrayLike<number>, bound: number, sameTargets?: boolean): void {
    const { sources } = this;
    for (let lane = 0; lane < LANES; lane++) {
      sources[lane] = lane < nodes.length && nodes[lane] >= 0 ? this.numberOf(nodes[lane]) : -1;
    }
    this.search.start(sources, bound, sameTargets);
  }

  find(node: number): number {
    return this.search.find(this.numberOf(node));
  }

  survey(node: number): Float32Array {
    return this.search.survey(this.numberOf(node));
  }

  private numberOf(node: number): number {
    const place = this.contraction.nodeToPlace[node];
    return (this.ranks[place] || this.copy(place)) - 1;
  }

  /** Copies the places above first, so that arcs point to lower numbers, as the kernel expects. */
  private copy(place: number): number {
    const { up, down } = this.contraction;
    const { ladder } = this.search;
    this.copyHeads(up, place);
    if (down !== up) this.copyHeads(down, place);
    this.appendArcs(up, place, ladder.up);
    if (down !== up) this.appendArcs(down, place, ladder.down);
    this.ranks[place] = ++this.count;
    return this.count;
  }

  private copyHeads({ firstArc, head }: Graph, place: number): void {
    for (let arc = firstArc[place]; arc < firstArc[place + 1]; arc++) {
      if (this.ranks[head[arc]] === 0) this.copy(head[arc]);
    }
  }

  private appendArcs({ firstArc, head, cost }: Graph, place: number, copy: Graph): void {
    let next = copy.firstArc[this.count];
    for (let arc = firstArc[place]; arc < firstArc[place + 1]; arc++) {
      copy.head[next] = this.ranks[head[arc]] - 1;
      copy.cost[next++] = cost[arc];
    }
    copy.firstArc[this.count + 1] = next;
  }
}

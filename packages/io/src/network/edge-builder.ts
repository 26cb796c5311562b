import { NumberList } from "@hierx/geodata/internal/base";
import type { NetworkEdges } from "./network.js";

export interface NewEdge {
  from: number;
  to: number;
  /** `Infinity` where that direction is closed. */
  forward: number;
  backward: number;
  wayId?: number;
  noSnap?: boolean;
}

/** Gathers edges for a reader: first the points between an edge's ends, then the edge. */
export class EdgeBuilder {
  private readonly from = new NumberList(Uint32Array);
  private readonly to = new NumberList(Uint32Array);
  private readonly cost = new NumberList(Float64Array);
  private readonly reverseCost = new NumberList(Float64Array);
  private readonly wayIds = new NumberList(Float64Array);
  private readonly noSnap = new NumberList(Uint8Array);
  private readonly first = new NumberList(Uint32Array);
  private readonly x = new NumberList(Float64Array);
  private readonly y = new NumberList(Float64Array);

  /** Undirected, an edge gets the cheaper of its directions. `pointCount`, if exact, saves copies. */
  constructor(
    private readonly directed: boolean,
    pointCount = 0,
  ) {
    this.first.push(0);
    this.x.values = new Float64Array(pointCount);
    this.y.values = new Float64Array(pointCount);
  }

  get count(): number {
    return this.from.length;
  }

  addPoint(x: number, y: number): void {
    this.x.push(x);
    this.y.push(y);
  }

  addEdge({ from, to, forward, backward, wayId, noSnap }: NewEdge): void {
    this.from.push(from);
    this.to.push(to);
    this.cost.push(this.directed ? forward : Math.min(forward, backward));
    if (this.directed) this.reverseCost.push(backward);
    if (wayId !== undefined) this.wayIds.push(wayId);
    this.noSnap.push(noSnap ? 1 : 0);
    this.first.push(this.x.length);
  }

  finish(): NetworkEdges {
    const { count } = this;
    const edges: NetworkEdges = {
      from: this.from.take(),
      to: this.to.take(),
      cost: this.cost.take(),
    };
    if (this.directed) edges.reverseCost = this.reverseCost.take();
    if (this.x.length > 0) {
      edges.geometry = { first: this.first.take(), x: this.x.take(), y: this.y.take() };
    }
    if (count > 0 && this.wayIds.length === count) edges.wayIds = this.wayIds.take();
    if (this.noSnap.view().includes(1)) edges.noSnap = this.noSnap.take();
    return edges;
  }
}

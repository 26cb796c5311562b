import type { LocatedNetwork, Surface } from "./surface.js";
import { surfaceOf } from "./surface.js";

/** Reads edges as lines. Vertex 0 is an edge's `from` node and vertex `segments(edge)` its `to`. */
export class EdgeLines {
  readonly surface: Surface;
  private readonly from: Uint32Array;
  private readonly to: Uint32Array;
  private readonly nodeX: Float64Array;
  private readonly nodeY: Float64Array;
  private readonly geometry: LocatedNetwork["edges"]["geometry"];

  constructor({ coordinates, edges }: LocatedNetwork) {
    this.surface = surfaceOf(coordinates);
    this.from = edges.from;
    this.to = edges.to;
    this.nodeX = coordinates.x;
    this.nodeY = coordinates.y;
    this.geometry = edges.geometry;
  }

  segments(edge: number): number {
    return this.geometry ? this.geometry.first[edge + 1] - this.geometry.first[edge] + 1 : 1;
  }

  x(edge: number, vertex: number): number {
    if (vertex === 0) return this.nodeX[this.from[edge]];
    if (!this.geometry || vertex === this.segments(edge)) return this.nodeX[this.to[edge]];
    return this.geometry.x[this.geometry.first[edge] + vertex - 1];
  }

  y(edge: number, vertex: number): number {
    if (vertex === 0) return this.nodeY[this.from[edge]];
    if (!this.geometry || vertex === this.segments(edge)) return this.nodeY[this.to[edge]];
    return this.geometry.y[this.geometry.first[edge] + vertex - 1];
  }

  segmentLength(edge: number, segment: number): number {
    return this.surface.distance(
      this.x(edge, segment),
      this.y(edge, segment),
      this.x(edge, segment + 1),
      this.y(edge, segment + 1),
    );
  }

  length(edge: number): number {
    let length = 0;
    for (let segment = this.segments(edge) - 1; segment >= 0; segment--) {
      length += this.segmentLength(edge, segment);
    }
    return length;
  }

  /** The place that lies the share `along` of the way through a segment. */
  xAt(edge: number, segment: number, along: number): number {
    const { across } = this.surface;
    const start = this.x(edge, segment);
    return across(start + along * across(this.x(edge, segment + 1) - start));
  }

  yAt(edge: number, segment: number, along: number): number {
    const start = this.y(edge, segment);
    return start + along * (this.y(edge, segment + 1) - start);
  }

  /** The share of the edge's length that lies before that place: exactly 0 and 1 at its ends. */
  fractionAt(edge: number, segment: number, along: number): number {
    const segments = this.segments(edge);
    if (segments === 1) return along;
    let before = 0;
    let total = 0;
    for (let at = 0; at < segments; at++) {
      const length = this.segmentLength(edge, at);
      if (at === segment) before = total + along * length;
      total += length;
    }
    return total > 0 ? before / total : 0;
  }
}

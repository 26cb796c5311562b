import { BoxTree, type NearestVisitor } from "./box-tree.js";
import { EdgeLines } from "./edge-lines.js";
import type { LocatedNetwork, Surface } from "./surface.js";

// One box for each segment would take gigabytes for a country's geometry.
const PIECE_SEGMENTS = 8;

/** What points may snap to. */
export interface Targets {
  edges: ArrayLike<number>;
  nodes: ArrayLike<number>;
  /** Why the edges are not those that points should go to. */
  warnings?: string[];
}

/** Finds the nearest target. Its items are pieces of edges, followed by lone nodes. */
export class TargetIndex implements NearestVisitor {
  readonly lines: EdgeLines;
  readonly surface: Surface;
  readonly tree: BoxTree;
  private readonly west: number;
  private readonly east: number;
  private readonly pieceEdge: Uint32Array;
  private readonly pieceStart: Uint32Array;

  /** What `find` found: a place on an edge, or with `edge` -1 a node. */
  edge = -1;
  segment = 0;
  along = 0;
  node = -1;
  bound = 0;
  /** Settles ties the same way whatever the order of the search. */
  private rank = 0;
  private lastItem = -1;

  constructor(
    readonly network: LocatedNetwork,
    readonly targets: Targets,
  ) {
    this.lines = new EdgeLines(network);
    this.surface = this.lines.surface;
    const { edges } = targets;
    let pieces = 0;
    for (let i = 0; i < edges.length; i++) {
      pieces += Math.ceil(this.lines.segments(edges[i]) / PIECE_SEGMENTS);
    }
    this.pieceEdge = new Uint32Array(pieces);
    this.pieceStart = new Uint32Array(pieces);
    const boxes = new Float64Array(4 * (pieces + targets.nodes.length));
    this.boxPieces(boxes);
    this.boxNodes(boxes.subarray(4 * pieces));
    this.tree = new BoxTree(boxes);
    [this.west, this.east] = this.tree.xRange();
  }

  /** A piece that crosses the antimeridian keeps its shape, and so sticks out past 180 degrees. */
  private boxPieces(boxes: Float64Array): void {
    const { lines, surface } = this;
    const { edges } = this.targets;
    for (let i = 0, piece = 0; i < edges.length; i++) {
      const edge = edges[i];
      const segments = lines.segments(edge);
      for (let start = 0; start < segments; start += PIECE_SEGMENTS, piece++) {
        this.pieceEdge[piece] = edge;
        this.pieceStart[piece] = start;
        const at = 4 * piece;
        const firstX = lines.x(edge, start);
        boxes[at] = boxes[at + 2] = firstX;
        boxes[at + 1] = boxes[at + 3] = lines.y(edge, start);
        for (let vertex = Math.min(segments, start + PIECE_SEGMENTS); vertex > start; vertex--) {
          const x = beside(surface, lines.x(edge, vertex), firstX);
          const y = lines.y(edge, vertex);
          if (x < boxes[at]) boxes[at] = x;
          if (y < boxes[at + 1]) boxes[at + 1] = y;
          if (x > boxes[at + 2]) boxes[at + 2] = x;
          if (y > boxes[at + 3]) boxes[at + 3] = y;
        }
      }
    }
  }

  private boxNodes(boxes: Float64Array): void {
    const { x, y } = this.network.coordinates;
    const { nodes } = this.targets;
    for (let i = 0; i < nodes.length; i++) {
      boxes[4 * i] = boxes[4 * i + 2] = x[nodes[i]];
      boxes[4 * i + 1] = boxes[4 * i + 3] = y[nodes[i]];
    }
  }

  /** Whether a target lies within `reach`. If so, the fields above say which is nearest. */
  find(x: number, y: number, reach: number): boolean {
    const { turns, unit } = this.surface;
    const stretch = this.surface.stretch(y);
    this.bound = (reach / unit) ** 2;
    this.rank = Infinity;
    if (!Number.isFinite(x + y)) return false;
    // The last answer is near when points come in order, and rules out most of the tree at once.
    if (this.lastItem >= 0) this.visit(this.lastItem, x, y, stretch);
    this.tree.nearest(x, y, stretch, this);
    for (let i = 1; i < turns.length; i++) {
      const turned = x + turns[i];
      const gap = Math.max(this.west - turned, turned - this.east, 0) * stretch;
      if (gap * gap <= this.bound) this.tree.nearest(turned, y, stretch, this);
    }
    return this.rank < Infinity;
  }

  visit(item: number, x: number, y: number, stretch: number): void {
    const { lines, surface, pieceEdge } = this;
    if (item >= pieceEdge.length) {
      const node = this.targets.nodes[item - pieceEdge.length];
      const { coordinates } = this.network;
      const gap = ((coordinates.x[node] - x) * stretch) ** 2 + (coordinates.y[node] - y) ** 2;
      if (this.improves(gap, item)) {
        this.edge = -1;
        this.node = node;
      }
      return;
    }
    const edge = pieceEdge[item];
    const start = this.pieceStart[item];
    const segments = lines.segments(edge);
    const firstX = lines.x(edge, start);
    let ax = (firstX - x) * stretch;
    let ay = lines.y(edge, start) - y;
    for (let segment = start; segment < Math.min(segments, start + PIECE_SEGMENTS); segment++) {
      const bx = (beside(surface, lines.x(edge, segment + 1), firstX) - x) * stretch;
      const by = lines.y(edge, segment + 1) - y;
      const dx = bx - ax;
      const dy = by - ay;
      const toward = -(ax * dx + ay * dy);
      const squared = dx * dx + dy * dy;
      const along = toward <= 0 ? 0 : toward >= squared ? 1 : toward / squared;
      const gap = along === 1 ? bx * bx + by * by : (ax + along * dx) ** 2 + (ay + along * dy) ** 2;
      // A point on a node belongs to that node, not to another edge that passes over it.
      const atNode = segment + along === 0 || segment + along === segments;
      if (this.improves(gap, atNode ? item : item + 2 ** 32)) {
        this.edge = edge;
        this.segment = segment;
        this.along = along;
      }
      ax = bx;
      ay = by;
    }
  }

  private improves(gap: number, rank: number): boolean {
    if (gap > this.bound || (gap === this.bound && rank >= this.rank)) return false;
    this.bound = gap;
    this.rank = rank;
    this.lastItem = rank >>> 0;
    return true;
  }

  /** Visits each segment that may meet the box, or with `edge` -1 each lone node in it. */
  within(box: readonly number[], visit: (edge: number, segmentOrNode: number) => void): void {
    const { pieceEdge, pieceStart, lines } = this;
    for (const turn of this.surface.turns) {
      this.tree.within([box[0] + turn, box[1], box[2] + turn, box[3]], (item) => {
        if (item >= pieceEdge.length) return visit(-1, this.targets.nodes[item - pieceEdge.length]);
        const end = Math.min(lines.segments(pieceEdge[item]), pieceStart[item] + PIECE_SEGMENTS);
        for (let segment = pieceStart[item]; segment < end; segment++) {
          visit(pieceEdge[item], segment);
        }
      });
    }
  }
}

/** `x`, or the same meridian a turn away if that is nearer to `other`. */
export function beside(surface: Surface, x: number, other: number): number {
  const dx = x - other;
  const short = surface.across(dx);
  return short === dx ? x : x + (short > dx ? 360 : -360);
}

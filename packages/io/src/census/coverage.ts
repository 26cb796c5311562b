import { rangeOf } from "@hierx/geodata/internal/base";
import { gathered } from "../snap/snapper.js";
import { type LocatedNetwork, type Surface, surfaceOf } from "../snap/surface.js";
import { numbersWhere } from "../snap/targets.js";
import type { Area } from "./area.js";
import { distanceMap, RectangleSums } from "./distance-map.js";

const CELLS = 400;
/** The radius, in cells, of the disc that is rolled round the points: a fifth of their extent. */
const DISC = 80;
const BORDER = DISC + 3;
/** Fewer points than this outline nothing. */
const FEWEST = 12;
/** An area is whole when this much of it is within one spacing of the outline. */
const WHOLE = 0.9;

/**
 * The ground that an extract covers, judged from its junctions or buildings, since no file states
 * it. It is what a large disc rolled round them cannot reach, so empty hills and bays count as
 * covered and the far side of a cut does not.
 */
export class Coverage {
  private readonly origin: number;
  private readonly west: number;
  private readonly south: number;
  private readonly cellWidth: number;
  private readonly cellHeight: number;
  private readonly columns: number;
  private readonly rows: number;
  /** How many cells outside the outline each cell lies, up to `DISC`. */
  private readonly outside: Float64Array;
  private readonly points: RectangleSums;
  private readonly inside: RectangleSums;
  /** Over the cells inside, the distance to the nearest point. */
  private readonly gaps: RectangleSums;

  private constructor(
    x: Float64Array,
    y: Float64Array,
    readonly surface: Surface,
  ) {
    this.origin = x[0];
    const [west, east] = rangeOf(x.map((at) => surface.across(at - this.origin)));
    const [south, north] = rangeOf(y);
    const stretch = surface.stretch((south + north) / 2);
    this.cellHeight = (Math.max((east - west) * stretch, north - south) || 1e-9) / CELLS;
    this.cellWidth = this.cellHeight / stretch;
    this.west = west - BORDER * this.cellWidth;
    this.south = south - BORDER * this.cellHeight;
    const columns = Math.ceil((east - west) / this.cellWidth) + 2 * BORDER;
    const rows = Math.ceil((north - south) / this.cellHeight) + 2 * BORDER;
    [this.columns, this.rows] = [columns, rows];
    const counts = new Uint32Array(columns * rows);
    for (let i = 0; i < x.length; i++) counts[this.rowAt(y[i]) * columns + this.columnAt(x[i])]++;
    const fromPoints = distanceMap(columns, rows, (cell) => counts[cell] > 0);
    const fromDiscs = distanceMap(columns, rows, (cell) => fromPoints[cell] > DISC);
    this.outside = fromDiscs.map((distance) => Math.max(0, DISC - distance));
    this.points = new RectangleSums(columns, rows, (cell) => counts[cell]);
    this.inside = new RectangleSums(columns, rows, (cell) => Number(this.outside[cell] === 0));
    this.gaps = new RectangleSums(columns, rows, (cell) =>
      this.outside[cell] === 0 ? fromPoints[cell] : 0,
    );
  }

  static ofPoints(x: Float64Array, y: Float64Array, surface: Surface): Coverage | undefined {
    return x.length < FEWEST ? undefined : new Coverage(x, y, surface);
  }

  /** Without dead ends: ways that cross the edge of an extract are kept whole, and stick out. */
  static ofNetwork({ coordinates, edges, nodeCount }: LocatedNetwork): Coverage | undefined {
    // Distinct neighbours, so that a street stored once for each direction counts once.
    const [first, second] = [0, 0].map(() => new Int32Array(nodeCount).fill(-1));
    const isJunction = new Uint8Array(nodeCount);
    const meet = (node: number, other: number): void => {
      if (first[node] < 0 || first[node] === other) first[node] = other;
      else if (second[node] < 0 || second[node] === other) second[node] = other;
      else isJunction[node] = 1;
    };
    for (let edge = 0; edge < edges.from.length; edge++) {
      meet(edges.from[edge], edges.to[edge]);
      meet(edges.to[edge], edges.from[edge]);
    }
    // A ring or a few roads enclose no ground to speak of.
    if (numbersWhere(nodeCount, (node) => isJunction[node] === 1).length < FEWEST) return undefined;
    const through = numbersWhere(nodeCount, (node) => second[node] >= 0);
    const [x, y] = [coordinates.x, coordinates.y].map((all) => gathered(all, through));
    return Coverage.ofPoints(x, y, surfaceOf(coordinates));
  }

  private columnAt(x: number): number {
    return Math.floor((this.surface.across(x - this.origin) - this.west) / this.cellWidth);
  }

  private rowAt(y: number): number {
    return Math.floor((y - this.south) / this.cellHeight);
  }

  private cellsOf([west, south, east, north]: readonly number[]): number[] {
    const left = this.columnAt(west);
    return [
      left,
      this.rowAt(south),
      left + Math.ceil((east - west) / this.cellWidth),
      this.rowAt(north),
    ];
  }

  /**
   * How many cells apart the points are in and around the box: twice the mean gap to the nearest,
   * which for villages among fields is the distance between villages.
   */
  spacing(box: readonly number[]): number {
    const [left, bottom, right, top] = this.cellsOf(box);
    for (let wider = 1; ; wider *= 2) {
      const cells = [left - wider, bottom - wider, right + wider, top + wider];
      const count = this.points.over(cells);
      if (count >= 2 * FEWEST || !(wider < 2 * CELLS)) {
        return Math.min(
          DISC - 1,
          Math.max(1, (2 * this.gaps.over(cells)) / this.inside.over(cells) || 0),
        );
      }
    }
  }

  /** Whether the point is no more than `margin` cells outside. */
  holds(x: number, y: number, margin: number): boolean {
    const [column, row] = [this.columnAt(x), this.rowAt(y)];
    const onGrid = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return onGrid && this.outside[row * this.columns + column] <= margin;
  }

  /**
   * The share of the area that is covered. An extract ends some way past its last points, so an area
   * that is all but covered counts as 1, and any other is measured to a third of a spacing past them.
   */
  shareOf(area: Area): number {
    const cells = this.cellsOf(area.box);
    const [left, bottom, right, top] = cells;
    if (this.inside.over(cells) === (right - left + 1) * (top - bottom + 1)) return 1;
    if (right < 0 || top < 0 || left >= this.columns || bottom >= this.rows) {
      return 0;
    }
    const spacing = this.spacing(area.box);
    const { x, y, share } = area.samples(24);
    if (x.length === 0) return Number(this.holds(...area.centre(), spacing));
    const within = (margin: number): number =>
      share.reduce((sum, part, i) => (this.holds(x[i], y[i], margin) ? sum + part : sum), 0);
    return within(spacing) >= WHOLE ? 1 : within(spacing / 3);
  }
}

import { NumberList } from "../base/number-list.js";

export const NONE = 0;
export const POINT = 1;
export const LINE = 2;
export const POLYGON = 3;

export interface Coordinates {
  /** `lonlat` is WGS 84 degrees; `plane` is the user's own x and y. */
  kind: "lonlat" | "plane";
  x: Float64Array;
  y: Float64Array;
}

/** One shape per feature. A part is a point, a line or a closed ring. */
export interface Geometries extends Coordinates {
  count: number;
  /** Per feature: 0 none, 1 points, 2 lines, 3 polygons. */
  types: Uint8Array;
  /** The parts of feature `f` are `firstPart[f]` up to `firstPart[f + 1]`. */
  firstPart: Uint32Array;
  /** The points of part `p` are `firstPoint[p]` up to `firstPoint[p + 1]`. */
  firstPoint: Uint32Array;
  /** Per part: 1 for a hole, which follows its outer ring. */
  hole: Uint8Array;
}

/** Thrown by a geometry parser with the end of a sentence; its caller adds the file and feature. */
export class GeometryFault extends Error {}

/** Collections within collections; real files have one level. */
export const MAX_NESTING = 8;

/** Collects geometries: `point`s, then `endPart`, then `endFeature`. */
export class GeometryBuilder {
  private readonly types = new NumberList(Uint8Array);
  private readonly firstPart = new NumberList(Uint32Array);
  private readonly firstPoint = new NumberList(Uint32Array);
  private readonly hole = new NumberList(Uint8Array);
  private readonly x = new NumberList(Float64Array);
  private readonly y = new NumberList(Float64Array);
  private type = NONE;

  constructor() {
    this.firstPart.push(0);
    this.firstPoint.push(0);
  }

  get count(): number {
    return this.types.length;
  }

  point(x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) {
      throw new GeometryFault(`the position (${x}, ${y}) is not a pair of numbers; correct it`);
    }
    this.x.push(x);
    this.y.push(y);
  }

  endPart(type: number, hole = false): void {
    const { x, y } = this;
    const first = this.firstPoint.values[this.firstPoint.length - 1];
    const last = x.length - 1;
    if (last < first) return;
    if (this.type !== NONE && this.type !== type) {
      throw new GeometryFault(
        "its geometry mixes points, lines or polygons; split it into one feature for each kind",
      );
    }
    const closed = x.values[first] === x.values[last] && y.values[first] === y.values[last];
    if (type === POLYGON && !closed) this.point(x.values[first], y.values[first]);
    this.hole.push(hole && this.type !== NONE ? 1 : 0);
    this.firstPoint.push(x.length);
    this.type = type;
  }

  endFeature(): void {
    this.types.push(this.type);
    this.firstPart.push(this.hole.length);
    this.type = NONE;
  }

  finish(kind: Geometries["kind"] = "plane"): Geometries {
    return {
      kind,
      count: this.count,
      types: this.types.take(),
      firstPart: this.firstPart.take(),
      firstPoint: this.firstPoint.take(),
      hole: this.hole.take(),
      x: this.x.take(),
      y: this.y.take(),
    };
  }
}

/** One point per feature, and none where a coordinate is NaN. */
export function pointGeometries({ kind, x, y }: Coordinates): Geometries {
  const builder = new GeometryBuilder();
  for (let row = 0; row < x.length; row++) {
    if (Number.isFinite(x[row] + y[row])) builder.point(x[row], y[row]);
    builder.endPart(POINT);
    builder.endFeature();
  }
  return builder.finish(kind);
}

/** Twice the area of the ring from point `first` up to `end`; positive when anticlockwise. */
export function ringArea(x: ArrayLike<number>, y: ArrayLike<number>, first: number, end: number) {
  let area = 0;
  for (let point = first + 1; point + 1 < end; point++) {
    area +=
      (x[point] - x[first]) * (y[point + 1] - y[first]) -
      (x[point + 1] - x[first]) * (y[point] - y[first]);
  }
  return area;
}

/** The feature that owns a point. For messages: it is not quick. */
export function featureOfPoint({ firstPart, firstPoint }: Geometries, point: number): number {
  return firstPart.findIndex((part) => firstPoint[part] > point) - 1;
}

import { rangeOf } from "../base/spatial-order.js";
import type { Coordinates } from "./geometries.js";
import { type Geometries, LINE, POINT, POLYGON } from "./geometries.js";

/** `id` is a whole number, `exact` is written without loss, `number` may be rounded in text. */
export type Field =
  | { name: string; type: "id" | "exact" | "number"; values: ArrayLike<number> }
  | { name: string; type: "text"; values: ArrayLike<string> };

/** What every format's writer takes. */
export interface Features {
  count: number;
  fields: Field[];
  geometries?: Geometries;
}

export function idField(name: string, ids: ArrayLike<number> | ArrayLike<string>): Field {
  return ids instanceof Float64Array
    ? { name, type: "id", values: ids }
    : { name, type: "text", values: ids as ArrayLike<string> };
}

export function coordinateFields({ kind, x, y }: Coordinates): Field[] {
  return [
    { name: kind === "lonlat" ? "lon" : "x", type: "exact", values: x },
    { name: kind === "lonlat" ? "lat" : "y", type: "exact", values: y },
  ];
}

/** The names of the geometry types, at their codes in WKB and FlatGeobuf. */
export const TYPE_NAMES = [
  "Geometry",
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
];
export const MULTI = 3;

/** The part after the point, line or polygon with its holes that starts at `part`. */
export function memberEnd({ hole }: Geometries, part: number, end: number): number {
  let next = part + 1;
  while (next < end && hole[next]) next++;
  return next;
}

/** A feature's code in `TYPE_NAMES`; 0 if it has no geometry. */
export function typeCode(geometries: Geometries, feature: number): number {
  const { types, firstPart } = geometries;
  const end = firstPart[feature + 1];
  return types[feature] + (memberEnd(geometries, firstPart[feature], end) < end ? MULTI : 0);
}

/** The one type that a layer can declare, with single shapes promoted to multi; 0 if mixed. */
export function layerTypeCode(geometries: Geometries): number {
  let seen = 0;
  for (let feature = 0; feature < geometries.count; feature++) {
    seen |= 1 << typeCode(geometries, feature);
  }
  const kinds = [POINT, LINE, POLYGON].filter(
    (type) => seen & ((1 << type) | (1 << (type + MULTI))),
  );
  if (kinds.length !== 1) return 0;
  return seen & (1 << (kinds[0] + MULTI)) ? kinds[0] + MULTI : kinds[0];
}

/** West, south, east and north of each feature in turn; infinite for one with no geometry. */
export function featureBoxes({ count, firstPart, firstPoint, x, y }: Geometries): Float64Array {
  const boxes = new Float64Array(4 * count);
  for (let feature = 0; feature < count; feature++) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    const end = firstPoint[firstPart[feature + 1]];
    for (let point = firstPoint[firstPart[feature]]; point < end; point++) {
      west = Math.min(west, x[point]);
      south = Math.min(south, y[point]);
      east = Math.max(east, x[point]);
      north = Math.max(north, y[point]);
    }
    boxes[4 * feature] = west;
    boxes[4 * feature + 1] = south;
    boxes[4 * feature + 2] = east;
    boxes[4 * feature + 3] = north;
  }
  return boxes;
}

/** West, south, east and north of a whole layer, if it has any point. */
export function extent({ x, y }: Geometries): number[] | undefined {
  const [[west, east], [south, north]] = [rangeOf(x), rangeOf(y)];
  return x.length > 0 ? [west, south, east, north] : undefined;
}

/** A name for a column of the format's own that none of the user's has. */
export function freeName(wanted: string, fields: readonly Field[]): string {
  const isTaken = fields.some(({ name }) => name.toLowerCase() === wanted);
  return isTaken ? freeName(`${wanted}_`, fields) : wanted;
}

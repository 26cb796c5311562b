import { type Geometries, LINE, POINT, POLYGON } from "../gis/geometries.js";
import type { Coordinates } from "../network.js";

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

/** West, south, east and north of the features from `first` up to `end`; infinite if none. */
export function bounds(geometries: Geometries, first = 0, end = geometries.count): number[] {
  const { firstPart, firstPoint, x, y } = geometries;
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let point = firstPoint[firstPart[first]]; point < firstPoint[firstPart[end]]; point++) {
    box[0] = Math.min(box[0], x[point]);
    box[1] = Math.min(box[1], y[point]);
    box[2] = Math.max(box[2], x[point]);
    box[3] = Math.max(box[3], y[point]);
  }
  return box;
}

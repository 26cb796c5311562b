import { InputError } from "@hierx/graph";

/** West, south, east, north. In degrees, a west beyond the east crosses the antimeridian. */
export type Box = readonly [number, number, number, number];

type Ring = readonly (readonly number[])[];

/** A box, a GeoJSON polygon, or as text a box with commas or the path of a layer of polygons. */
export type Clip =
  | Box
  | { type: "Polygon"; coordinates: readonly Ring[] }
  | { type: "MultiPolygon"; coordinates: readonly (readonly Ring[])[] }
  | string;

export interface Region {
  contains(x: number, y: number): boolean;
}

export const emptyClip = (path: string, x: number, y: number): InputError =>
  new InputError(
    `The clip holds no edge of ${path}, which lies around ${x},${y}; give a larger area there, with longitude or x first.`,
  );

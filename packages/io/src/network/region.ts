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

export function boxRegion(box: readonly number[]): Region {
  const [west, south, east, north] = box;
  const wraps = west > east;
  const sound = box.length === 4 && box.every(Number.isFinite) && south < north && west !== east;
  if (!sound || (wraps && !(west > 0 && west <= 180 && east < 0 && east >= -180))) {
    throw new InputError(
      `The clip ${box.join(",")} is not a box; give west,south,east,north with west below east and south below north.`,
    );
  }
  return {
    contains: (x, y) =>
      y >= south && y <= north && (wraps ? x >= west || x <= east : x >= west && x <= east),
  };
}

const MOST_BANDS = 4096;

/**
 * The union of polygons, each a list of rings with the holes after the outline. Sides are listed
 * by horizontal band, so that a point meets few of the thousands that a real boundary has.
 */
export function polygonRegion(polygons: readonly (readonly Ring[])[]): Region {
  let [south, north, sideCount] = [Infinity, -Infinity, 0];
  for (const point of polygons.flat(2)) {
    if (!Number.isFinite(point?.[0]) || !Number.isFinite(point[1])) south = Number.NaN;
    else [south, north] = [Math.min(south, point[1]), Math.max(north, point[1])];
    sideCount++;
  }
  if (!(south < north)) {
    throw new InputError("The clip has no area; give a polygon of [longitude, latitude] points.");
  }
  const bandCount = Math.min(MOST_BANDS, sideCount);
  const bandOf = (y: number): number => Math.floor(((y - south) / (north - south)) * bandCount);
  // Five numbers a side: its polygon and its two ends.
  const bands = Array.from({ length: bandCount + 1 }, (): number[] => []);
  for (const [polygon, rings] of polygons.entries()) {
    for (const ring of rings) {
      for (const [i, [x, y]] of ring.entries()) {
        const [nextX, nextY] = ring[(i + 1) % ring.length];
        const last = bandOf(Math.max(y, nextY));
        for (let band = bandOf(Math.min(y, nextY)); band <= last && y !== nextY; band++) {
          bands[band].push(polygon, x, y, nextX, nextY);
        }
      }
    }
  }
  return {
    contains(x, y): boolean {
      if (!(y >= south && y <= north)) return false;
      const sides = bands[bandOf(y)];
      let inside = false;
      for (let at = 0; at < sides.length; at += 5) {
        if (inside && sides[at] !== sides[at - 5]) return true;
        const startY = sides[at + 2];
        const endY = sides[at + 4];
        if (startY > y === endY > y) continue;
        const along = (y - startY) / (endY - startY);
        if (x < sides[at + 1] + along * (sides[at + 3] - sides[at + 1])) inside = !inside;
      }
      return inside;
    },
  };
}

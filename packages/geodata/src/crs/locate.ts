import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import type { Coordinates } from "../geometry/geometries.js";
import { type Projection, projectionFor } from "./projection.js";

type Points = Pick<Coordinates, "x" | "y">;

// Rounding leaves the edges of world maps a hair beyond their limits.
const isLonLat = (lon: number, lat: number): boolean =>
  lon >= -180.001 && lon <= 360.001 && Math.abs(lat) <= 90.001;

export const fitsDegrees = ({ x, y }: Points): boolean =>
  x.every((lon, at) => isLonLat(lon, y[at]));

const CHECK_EVERY = 64;

/** Far outside its area a projection gives plausible degrees, but they do not lead back. */
function returns({ toLonLat, fromLonLat, geographic }: Projection, x: number, y: number): boolean {
  const [lon, lat] = toLonLat(x, y);
  const [backX, backY] = fromLonLat(lon, lat);
  // The map's two edges are one meridian, and a pole may be a line.
  const onEdge = Math.abs(lon) > 179.999 || Math.abs(lat) > 89.999;
  return geographic || onEdge || Math.hypot(backX - x, backY - y) < 1000;
}

function notDegrees(place: string, x: number, y: number): InputError {
  const advice = isLonLat(y, x)
    ? "longitude and latitude look swapped, so put longitude first"
    : 'if it is projected, state its system, as in `crs: "EPSG:27700"`';
  return new InputError(`${place}: (${x}, ${y}) is not a longitude and latitude; ${advice}.`);
}

/**
 * Converts points to WGS 84 in place, and returns warnings. `where` names the row or feature of a
 * point that is not valid in the system.
 */
export async function toLonLat(
  points: Points,
  crs: string,
  source: string,
  where: (point: number) => string = () => source,
): Promise<string[]> {
  const { x, y } = points;
  const projection = await projectionFor(crs, source);
  const name = quoted(projection.name);
  if (
    !projection.geographic &&
    x.length > 0 &&
    fitsDegrees(points) &&
    x.some((value) => value % 1)
  ) {
    throw new InputError(
      `${where(0)}: (${x[0]}, ${y[0]}) and the rest look like degrees, but ${name} is a projected system; state the right one, such as EPSG:4326.`,
    );
  }
  for (let at = 0; at < x.length; at++) {
    if (projection.identity) {
      if (!isLonLat(x[at], y[at])) throw notDegrees(where(at), x[at], y[at]);
    } else {
      const [lon, lat] = projection.toLonLat(x[at], y[at]);
      if (projection.geographic && !isLonLat(lon, lat)) throw notDegrees(where(at), x[at], y[at]);
      if (!isLonLat(lon, lat) || (at % CHECK_EVERY === 0 && !returns(projection, x[at], y[at]))) {
        throw new InputError(
          `${where(at)}: (${x[at]}, ${y[at]}) lies outside the system ${name}; check the system and the order of x and y.`,
        );
      }
      x[at] = lon;
      y[at] = lat;
    }
    if (x[at] > 180.001) x[at] -= 360;
  }
  return projection.warnings;
}

// Moves degrees from a datum to WGS 84, by the published shift for the place.
import { DEGREES_PER_RADIAN } from "./definition.js";
import { type Projector, wrapped } from "./projector.js";

export interface Shift {
  /** West, south, east and north of the area that it was published for. */
  area: readonly number[];
  /** Metres, or -1 where that is not known. */
  accuracy: number;
  offshore: boolean;
  /** Three moves in metres; then any three turns in seconds (position vector) and parts per million. */
  parameters: readonly number[];
}

const WGS84_RADIUS = 6_378_137;
const WGS84_ECCENTRICITY_SQUARED = 0.006_694_379_990_14;
const SECOND = 1 / DEGREES_PER_RADIAN / 3600;

export const everywhere = (parameters: number[]): Shift => ({
  area: [-180, -90, 180, 90],
  accuracy: 0,
  offshore: false,
  parameters,
});

/** Degrees of latitude, or their like, from an area; 0 inside it. */
export function gapTo({ area }: Shift, lon: number, lat: number): number {
  const east = wrapped(lon);
  const isBetween =
    area[0] <= area[2] ? east >= area[0] && east <= area[2] : east >= area[0] || east <= area[2];
  const up = Math.max(area[1] - lat, lat - area[3], 0);
  if (isBetween) return up;
  const across = Math.min(Math.abs(wrapped(east - area[0])), Math.abs(wrapped(east - area[2])));
  return Math.hypot(across * Math.cos(lat / DEGREES_PER_RADIAN), up);
}

/**
 * As PROJ chooses: the first that covers the place, unless a later one for land is more accurate.
 * Where none does PROJ shifts nothing, but a datum does not end at the edge of a survey: the nearest
 * shift is taken.
 */
export function shiftAt(shifts: readonly Shift[], lon: number, lat: number): Shift {
  let best = shifts[0];
  let bestGap = Infinity;
  for (const shift of shifts) {
    const gap = gapTo(shift, lon, lat);
    const isFiner = !shift.offshore && shift.accuracy >= 0 && shift.accuracy < best.accuracy;
    if (gap < bestGap || (gap === bestGap && isFiner)) {
      best = shift;
      bestGap = gap;
    }
  }
  return best;
}

/** Helmert's transformation of a point on the ellipsoid, by way of geocentric coordinates. */
export function shifted(
  { radius, eccentricitySquared }: Projector,
  { parameters }: Shift,
  lon: number,
  lat: number,
): [number, number] {
  const [dx, dy, dz, rx = 0, ry = 0, rz = 0, ppm = 0] = parameters;
  const [sine, cosine] = [Math.sin(lat / DEGREES_PER_RADIAN), Math.cos(lat / DEGREES_PER_RADIAN)];
  const normal = (radius * (1 + ppm * 1e-6)) / Math.sqrt(1 - eccentricitySquared * sine * sine);
  const x = normal * cosine * Math.cos(lon / DEGREES_PER_RADIAN);
  const y = normal * cosine * Math.sin(lon / DEGREES_PER_RADIAN);
  const z = normal * (1 - eccentricitySquared) * sine;
  const newX = dx + x + SECOND * (ry * z - rz * y);
  const newY = dy + y + SECOND * (rz * x - rx * z);
  const newZ = dz + z + SECOND * (rx * y - ry * x);
  // Bowring's formula, which is right to well under a millimetre near the surface.
  const squared = WGS84_ECCENTRICITY_SQUARED;
  const ratio = Math.sqrt(1 - squared);
  const fromAxis = Math.sqrt(newX * newX + newY * newY);
  const reach = Math.sqrt(newZ * newZ + (ratio * fromAxis) ** 2);
  const north = newZ + ((squared * WGS84_RADIUS) / ratio) * (newZ / reach) ** 3;
  const out = fromAxis - squared * WGS84_RADIUS * ((ratio * fromAxis) / reach) ** 3;
  return [Math.atan2(newY, newX) * DEGREES_PER_RADIAN, Math.atan2(north, out) * DEGREES_PER_RADIAN];
}

/** Whether degrees on this ellipsoid may be taken as WGS 84's: it is that one, GRS 80, or a sphere. */
export const isLikeWgs84 = ({ radius, eccentricitySquared }: Projector): boolean =>
  eccentricitySquared === 0 || Math.abs(radius - WGS84_RADIUS) <= 5;

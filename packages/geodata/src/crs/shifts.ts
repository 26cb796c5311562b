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

function spans(area: readonly number[], lon: number): boolean {
  return area[0] <= area[2] ? lon >= area[0] && lon <= area[2] : lon >= area[0] || lon <= area[2];
}

export const covers = ({ area }: Shift, lon: number, lat: number): boolean =>
  lat >= area[1] && lat <= area[3] && spans(area, wrapped(lon));

/** Degrees of latitude, or their like, from a shift's area. */
function gapTo({ area }: Shift, lon: number, lat: number): number {
  const up = Math.max(area[1] - lat, lat - area[3], 0);
  if (spans(area, lon)) return up;
  const across = Math.min(Math.abs(wrapped(lon - area[0])), Math.abs(wrapped(lon - area[2])));
  return Math.hypot(across * Math.cos(lat / DEGREES_PER_RADIAN), up);
}

const isFiner = (shift: Shift, other: Shift): boolean =>
  !shift.offshore && shift.accuracy >= 0 && shift.accuracy < other.accuracy;

/**
 * As PROJ chooses: the first that covers the place, unless a later one for land is more accurate.
 * Where none does PROJ shifts nothing, but a datum does not end at the edge of a survey: the nearest
 * shift is taken.
 */
export function shiftAt(shifts: readonly Shift[], lon: number, lat: number): Shift {
  let best: Shift | undefined;
  for (let at = 0; at < shifts.length; at++) {
    const shift = shifts[at];
    if ((!best || isFiner(shift, best)) && covers(shift, lon, lat)) best = shift;
  }
  if (best) return best;
  const gaps = shifts.map((shift) => gapTo(shift, wrapped(lon), lat));
  const least = Math.min(...gaps);
  return shifts
    .filter((_, at) => gaps[at] === least)
    .reduce((finest, shift) => (isFiner(shift, finest) ? shift : finest));
}

const cubed = (value: number): number => value * value * value;

/** Helmert's transformation of a point on the ellipsoid, by way of geocentric coordinates. */
export function shifted(
  { radius, eccentricitySquared }: Projector,
  { parameters }: Shift,
  lon: number,
  lat: number,
): [number, number] {
  const turns = parameters.length > 3;
  const rx = turns ? parameters[3] : 0;
  const ry = turns ? parameters[4] : 0;
  const rz = turns ? parameters[5] : 0;
  const ppm = turns ? parameters[6] : 0;
  const sine = Math.sin(lat / DEGREES_PER_RADIAN);
  const cosine = Math.sqrt(1 - sine * sine);
  const normal = (radius * (1 + ppm * 1e-6)) / Math.sqrt(1 - eccentricitySquared * sine * sine);
  const x = normal * cosine * Math.cos(lon / DEGREES_PER_RADIAN);
  const y = normal * cosine * Math.sin(lon / DEGREES_PER_RADIAN);
  const z = normal * (1 - eccentricitySquared) * sine;
  const newX = parameters[0] + x + SECOND * (ry * z - rz * y);
  const newY = parameters[1] + y + SECOND * (rz * x - rx * z);
  const newZ = parameters[2] + z + SECOND * (rx * y - ry * x);
  // Bowring's formula, which is right to well under a millimetre near the surface.
  const squared = WGS84_ECCENTRICITY_SQUARED;
  const ratio = Math.sqrt(1 - squared);
  const fromAxis = Math.sqrt(newX * newX + newY * newY);
  const reach = Math.sqrt(newZ * newZ + (1 - squared) * fromAxis * fromAxis);
  const north = newZ + ((squared * WGS84_RADIUS) / ratio) * cubed(newZ / reach);
  const out = fromAxis - squared * WGS84_RADIUS * cubed((ratio * fromAxis) / reach);
  return [Math.atan2(newY, newX) * DEGREES_PER_RADIAN, Math.atan2(north, out) * DEGREES_PER_RADIAN];
}

/** Whether degrees on this ellipsoid may be taken as WGS 84's: it is that one, GRS 80, or a sphere. */
export const isLikeWgs84 = ({ radius, eccentricitySquared }: Projector): boolean =>
  eccentricitySquared === 0 || Math.abs(radius - WGS84_RADIUS) <= 5;

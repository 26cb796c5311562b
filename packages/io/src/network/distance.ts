const RADIANS = Math.PI / 180;
const EARTH_RADIUS = 6_371_008.8;
export const METRES_PER_DEGREE = EARTH_RADIUS * RADIANS;

/** A difference of longitudes, taken the short way round. */
export function eastward(degrees: number): number {
  return degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees;
}

/** Along the great circle of a spherical Earth, which is within 0.6% of the ellipsoid. */
export function metresBetween(lonA: number, latA: number, lonB: number, latB: number): number {
  const east = eastward(lonB - lonA) * RADIANS;
  const north = (latB - latA) * RADIANS;
  if (Math.abs(east) + Math.abs(north) < 1e-3) {
    // Over a few kilometres the flat formula is right to 1e-7 and needs one cosine.
    const across = east * Math.cos((latA + latB) * (RADIANS / 2));
    return EARTH_RADIUS * Math.sqrt(across * across + north * north);
  }
  const parallels = Math.cos(latA * RADIANS) * Math.cos(latB * RADIANS);
  const haversine = Math.sin(north / 2) ** 2 + parallels * Math.sin(east / 2) ** 2;
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

/** Metres between degrees, or the plane's own unit. */
export function distanceOn(kind: "lonlat" | "plane"): typeof metresBetween {
  return kind === "lonlat" ? metresBetween : (xA, yA, xB, yB) => Math.hypot(xB - xA, yB - yA);
}

/**
 * From a network's coordinates to the unit square of web maps, where y grows downwards. A plain
 * x,y network is laid on that square undistorted, with its centre in the middle.
 */
export type Projection =
  { kind: "lonlat" } | { kind: "plane"; centreX: number; centreY: number; unitsPerWorld: number };

export type Point = [x: number, y: number];
export type Box = [left: number, top: number, right: number, bottom: number];

export const LONLAT: Projection = { kind: "lonlat" };
export const EQUATOR_METRES = 40_075_016.686;
const MAX_LATITUDE = 85.051128;
const RADIANS = Math.PI / 180;

export function worldX(projection: Projection, x: number): number {
  if (projection.kind === "lonlat") return 0.5 + x / 360;
  return 0.5 + (x - projection.centreX) / projection.unitsPerWorld;
}

export function worldY(projection: Projection, y: number): number {
  if (projection.kind === "plane") return 0.5 - (y - projection.centreY) / projection.unitsPerWorld;
  const sine = Math.sin(Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, y)) * RADIANS);
  return 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI);
}

export function toWorld(projection: Projection, [x, y]: Point): Point {
  return [worldX(projection, x), worldY(projection, y)];
}

/** Longitudes are not wrapped, so a line over the antimeridian stays in one piece. */
export function fromWorld(projection: Projection, [x, y]: Point): Point {
  if (projection.kind === "lonlat") {
    return [(x - 0.5) * 360, Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS];
  }
  const { centreX, centreY, unitsPerWorld } = projection;
  return [centreX + (x - 0.5) * unitsPerWorld, centreY + (0.5 - y) * unitsPerWorld];
}

/** Metres, or the plane's own units, in the width of the world at the height `y`. */
export function worldWidth(projection: Projection, y: number): number {
  if (projection.kind === "plane") return projection.unitsPerWorld;
  return EQUATOR_METRES / Math.cosh((0.5 - y) * 2 * Math.PI);
}

/** West, south, east and north as a web map sees them. */
export function degreeBounds([left, top, right, bottom]: Box): Box {
  return [...fromWorld(LONLAT, [left, bottom]), ...fromWorld(LONLAT, [right, top])];
}

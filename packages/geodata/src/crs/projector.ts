import { CrsFault, DEGREES_PER_RADIAN } from "./definition.js";

export type Convert = (x: number, y: number) => [number, number];

/** Between a system's coordinates and degrees from Greenwich on its own datum. NaN where there are none. */
export interface Projector {
  inverse: Convert;
  forward: Convert;
  /** Whether the coordinates are angles. */
  geographic: boolean;
  radius: number;
  eccentricitySquared: number;
}

type Point = { x: number; y: number };

/** What the projection library derives from PROJ text, but leaves out of its types. */
interface Derived {
  projName: string;
  a: number;
  es: number;
  axis: string;
  to_meter?: number;
  from_greenwich?: number;
  /** Our own word: degrees in a unit of longitude and latitude. */
  angle?: string;
  inverse(point: Point): Point | null;
  forward(point: Point): Point | null;
}

const NOWHERE = { x: Number.NaN, y: Number.NaN };

/** The library throws, or gives null, for some positions that have no counterpart. */
function attempt(system: Derived, way: "inverse" | "forward", x: number, y: number): Point {
  try {
    const point = Number.isFinite(x + y) ? system[way]({ x, y }) : null;
    return point && Number.isFinite(point.x + point.y) ? point : NOWHERE;
  } catch {
    return NOWHERE;
  }
}

export const wrapped = (lon: number): number =>
  lon > 180 ? lon - 360 : lon < -180 ? lon + 360 : lon;

/** Any datum shift in the text plays no part. */
export async function projectorFor(text: string): Promise<Projector> {
  const { default: proj4 } = await import("proj4");
  let system: Derived;
  try {
    system = new proj4.Proj(text.replace(/\+(nadgrids|towgs84)=\S*/g, "")) as unknown as Derived;
  } catch {
    throw new CrsFault(
      `its projection ${/\+proj=(\w{1,40})/.exec(text)?.[1] ?? ""} is not supported`,
    );
  }
  const meridian = (system.from_greenwich ?? 0) * DEGREES_PER_RADIAN;
  const figure = { radius: system.a, eccentricitySquared: system.es };
  if (/^(longlat|latlong|lonlat|identity)$/.test(system.projName)) {
    const unit = Number(system.angle ?? 1);
    return {
      ...figure,
      geographic: true,
      inverse: (x, y) => [x * unit + meridian, y * unit],
      forward: (lon, lat) => [(lon - meridian) / unit, lat / unit],
    };
  }
  if (system.projName === "eqc" && system.es > 0) {
    // The library follows EPSG's formulas for an ellipsoid. Files come from GDAL and ArcGIS, which
    // use a sphere, and lie up to 20 km from that.
    const sphere = `${text.replace(/\+(ellps|datum|a|b|rf)=\S+/g, "")} +a=${system.a} +b=${system.a}`;
    return { ...(await projectorFor(sphere.trim())), ...figure };
  }
  const { axis, to_meter: metre = 1 } = system;
  // Files hold east before north whatever their system says, but leave other axes as they are.
  const isSwapped = /^[ns]/.test(axis) && !axis.startsWith("ne");
  const [east, north] = [axis.includes("w") ? -metre : metre, axis.includes("s") ? -metre : metre];
  return {
    ...figure,
    geographic: false,
    inverse(x, y) {
      const point = attempt(
        system,
        "inverse",
        (isSwapped ? y : x) * east,
        (isSwapped ? x : y) * north,
      );
      return [wrapped(point.x * DEGREES_PER_RADIAN + meridian), point.y * DEGREES_PER_RADIAN];
    },
    forward(lon, lat) {
      const { x, y } = attempt(
        system,
        "forward",
        wrapped(lon - meridian) / DEGREES_PER_RADIAN,
        lat / DEGREES_PER_RADIAN,
      );
      return isSwapped ? [y / north, x / east] : [x / east, y / north];
    },
  };
}

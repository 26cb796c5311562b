import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import { type Description, describe } from "./description.js";

type Convert = (x: number, y: number) => [number, number];

/** Between a coordinate system and WGS 84. A position that has no counterpart gives NaN. */
export interface Projection {
  name: string;
  toLonLat: Convert;
  fromLonLat: Convert;
  /** Set when nothing needs converting. */
  identity?: boolean;
  /** Whether the system's own coordinates are angles. */
  geographic: boolean;
  warnings: string[];
}

/** What the projection library derives from a definition, but leaves out of its types. */
interface Derived {
  projName: string;
  a: number;
  b: number;
  datum_params?: unknown;
}

const MAX_TEXT = 2 ** 16;
const WGS84_RADIUS = 6_378_137;
const same: Convert = (x, y) => [x, y];

async function definitionFor({ name, code, definition, datum }: Description) {
  const { codeToUseFor, definitionOf, shiftOf } = await import("./registry.js");
  const listed = code && definitionOf(code);
  if (listed) return listed;
  if (typeof definition !== "string") return definition;
  const substitute = codeToUseFor(name);
  if (substitute !== undefined) return definitionOf(substitute);
  // A .prj names its datum but not the shift, and without that Britain lies 130 m off.
  const shift = datum && !definition.includes("TOWGS84") && shiftOf(datum);
  if (!shift || !/^(PROJCS|GEOGCS)/.test(definition)) return definition;
  return definition.replace(/SPHEROID\[[^[\]]*(\[[^\]]*\])?\s*\]/, `$&,TOWGS84[${shift}]`);
}

async function build(crs: string, source: string): Promise<Projection | undefined> {
  const description = describe(crs);
  const { name, code, datum } = description;
  const isWgs84 =
    /^GEOGCS/.test(crs) && /^(D_)?WGS_1984$/.test(datum ?? "") && /"degree"/i.test(crs);
  if (code === "EPSG:4326" || isWgs84) {
    return {
      name,
      toLonLat: same,
      fromLonLat: same,
      identity: true,
      geographic: true,
      warnings: [],
    };
  }
  const definition = await definitionFor(description);
  if (!definition) return undefined;
  const { default: proj4 } = await import("proj4");
  const text = typeof definition === "string" ? definition : "";
  // A shift by grid file would give NaN, since we ship no grids.
  if (/\+nadgrids=(?!@null)/.test(text)) return undefined;
  const system = new proj4.Proj(definition as string);
  const converter = proj4(system, new proj4.Proj("EPSG:4326"));
  const ownAxes = text.includes("+axis=");
  const safely =
    (convert: (point: number[], axes: boolean) => number[]): Convert =>
    (x, y) => {
      try {
        const point = convert([x, y], ownAxes);
        if (Number.isFinite(point[0] + point[1])) return [point[0], point[1]];
      } catch {
        // The library throws for some positions that have no counterpart.
      }
      return [Number.NaN, Number.NaN];
    };
  const { projName, a, b, datum_params } = system as unknown as Derived;
  const isUnshifted = !datum_params && a !== b && Math.abs(a - WGS84_RADIUS) > 5;
  return {
    name,
    toLonLat: safely(converter.forward),
    fromLonLat: safely(converter.inverse),
    geographic: projName === "longlat",
    warnings: isUnshifted
      ? [
          `${source}: no shift from ${quoted(name)} to WGS 84 is known, so places may be some hundreds of metres off.`,
        ]
      : [],
  };
}

/** Takes an EPSG or ESRI code in any usual spelling, WKT, PROJJSON or PROJ text. */
export async function projectionFor(crs: string, source: string): Promise<Projection> {
  const projection = crs.length > MAX_TEXT ? undefined : await build(crs, source).catch(() => {});
  if (projection) return projection;
  const name = quoted(/^\s*\w+\["([^"]*)"/.exec(crs)?.[1] ?? crs);
  throw new InputError(
    `${source}: the coordinate system ${name} is unknown or not supported; give its code, as in --crs EPSG:27700, or convert the file to WGS 84.`,
  );
}

/** The system that a file states, or the one that the user gave if that cannot be read. */
export async function usableCrs(
  stated: string,
  given: string | undefined,
  source: string,
  warnings: string[],
) {
  if (given === undefined || (await projectionFor(stated, source).catch(() => {}))) return stated;
  warnings.push(
    `${source} states a coordinate system that cannot be read, so ${quoted(given)} was used.`,
  );
  return given;
}

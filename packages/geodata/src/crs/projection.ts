import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import { CrsFault, DEGREES_PER_RADIAN, type Description } from "./definition.js";
import { datumKey, describe } from "./description.js";
import { projText } from "./methods.js";
import { type Convert, type Projector, projectorFor, wrapped } from "./projector.js";
import { covers, everywhere, isLikeWgs84, type Shift, shiftAt, shifted } from "./shifts.js";

/** Between a coordinate system and WGS 84. A position that has no counterpart gives NaN. */
export interface Projection {
  name: string;
  toLonLat: Convert;
  /** The way back, to within centimetres. */
  fromLonLat: Convert;
  /** Set when nothing needs converting. */
  identity?: boolean;
  /** Whether the system's own coordinates are angles. */
  geographic: boolean;
  /** Why places may be off. `toLonLat` adds to it when it meets such a place. */
  warnings: string[];
}

const MAX_TEXT = 2 ** 16;
const METRES_PER_DEGREE = 111_320;
/** About the width of a street. Shifts published as worse than this differed from GDAL's by up to 23 m. */
const HARMLESS_METRES = 5;
const same: Convert = (x, y) => [x, y];

function isWgs84({ code, definition, datum, shift }: Description): boolean {
  if (definition === undefined) return code === "EPSG:4326";
  if (typeof definition === "string" || shift?.some(Boolean)) return false;
  const { method, meridian, unit } = definition;
  const isDatum = /^(wgs|worldgeodeticsystem)(19)?84$/.test(datumKey(datum ?? ""));
  return isDatum && method === undefined && meridian === 0 && unit === 1;
}

/** What a file spells out goes before its code, which an edit may have outdated. */
async function resolve(description: Description): Promise<{ text: string; shifts: Shift[] }> {
  const { listedSystem, shiftsOfDatum } = await import("./registry.js");
  const { code, definition, baseCode, datum, shift } = description;
  const listed = listedSystem(code);
  let text = listed?.text;
  if (typeof definition === "string") {
    text = definition.includes("+proj=") ? definition : text && withWords(text, definition);
  } else if (definition) {
    try {
      text = projText(definition);
    } catch (error) {
      if (!listed) throw error;
    }
  }
  if (!text) throw new CrsFault("it is unknown, or its projection is not supported");
  // As in GDAL, a code brings the shifts for its area in place of the single one of an old export.
  if (shift && !listed?.shifts.length) {
    if (shift.every(Number.isFinite) && [3, 7].includes(shift.length))
      return { text, shifts: [everywhere(shift)] };
    throw new CrsFault("its shift to WGS 84 is not three or seven numbers");
  }
  const known = [listedSystem(baseCode)?.shifts, listed?.shifts, shiftsOfDatum(datum)];
  const shifts = known.find((each) => each?.length) ?? [];
  if (shifts.length === 0 && /\+nadgrids=(?!@null)/.test(text)) {
    throw new CrsFault("a datum shift by grid file is not supported");
  }
  return { text, shifts };
}

/** PROJ text with the words that followed an `+init=`, which override its own. */
function withWords(text: string, words: string): string {
  const added = words.replace(/\+init=\S+/i, "");
  return `${/\+(to_meter|units)=/.test(added) ? text.replace(/\+(to_meter|units)=\S+/, "") : text} ${added}`;
}

const isNone = ({ parameters }: Shift): boolean => parameters.every((value) => value === 0);

const metresBetween = (lon: number, lat: number, [otherLon, otherLat]: number[]): number =>
  METRES_PER_DEGREE *
  Math.hypot(wrapped(otherLon - lon) * Math.cos(lat / DEGREES_PER_RADIAN), otherLat - lat);

/** Converts to WGS 84, and says once for each kind of doubt that it had one. */
function withShifts(
  projector: Projector,
  shifts: Shift[],
  warn: (doubt: string) => void,
): Pick<Projection, "toLonLat" | "fromLonLat"> {
  const { inverse, forward } = projector;
  if (shifts.length === 0 && !isLikeWgs84(projector)) {
    warn("no shift to WGS 84 is known, so places may be some hundreds of metres off");
  }
  // A sphere stands in for WGS 84, as in web maps, and takes its degrees as they are.
  const isAlike = isLikeWgs84(projector);
  if (shifts.length === 0 || (isAlike && shifts.every(isNone)))
    return { toLonLat: inverse, fromLonLat: forward };
  let [metOutside, metCoarse] = [false, false];
  return {
    toLonLat(x, y) {
      const own = inverse(x, y);
      const lon = own[0];
      const lat = own[1];
      if (!(Math.abs(lat) <= 90.001 && Math.abs(lon) <= 360.001)) return own;
      const shift = shiftAt(shifts, lon, lat);
      const place = isAlike && isNone(shift) ? own : shifted(projector, shift, lon, lat);
      if (!metOutside && !covers(shift, lon, lat)) {
        const metres = metresBetween(lon, lat, place);
        metOutside = metres > HARMLESS_METRES;
        if (metOutside) {
          warn(
            `no shift to WGS 84 is published for (${place[0].toFixed(2)}, ${place[1].toFixed(2)}), so that of the nearest area was used; places may be tens of metres off, and ${Math.round(metres)} m from where GDAL puts them with no shift`,
          );
        }
      }
      if (!metCoarse && shift.accuracy > HARMLESS_METRES) {
        metCoarse = true;
        warn(
          `the shift to WGS 84 is published as good to ${shift.accuracy} m, so places may be that far off or more`,
        );
      }
      return place;
    },
    fromLonLat(lon, lat) {
      if (!Number.isFinite(lon + lat)) return [Number.NaN, Number.NaN];
      const shift = shiftAt(shifts, lon, lat);
      if (isAlike && isNone(shift)) return forward(lon, lat);
      const there = shifted(projector, shift, lon, lat);
      return forward(lon - wrapped(there[0] - lon), 2 * lat - there[1]);
    },
  };
}

/** The US National Atlas projection, which programs disagree on. */
function isDisputed(
  { code, definition }: Description,
  { eccentricitySquared }: Projector,
): boolean {
  const method = typeof definition === "object" ? (definition.method ?? "") : "";
  const isAtlas =
    code === "EPSG:2163" || code === "EPSG:9311" || /azimuthal.*spherical/i.test(method);
  return isAtlas && eccentricitySquared > 0;
}

async function build(description: Description, source: string): Promise<Projection> {
  const { name } = description;
  const warnings: string[] = [];
  if (isWgs84(description)) {
    return { name, toLonLat: same, fromLonLat: same, identity: true, geographic: true, warnings };
  }
  const { text, shifts: found } = await resolve(description);
  const projector = await projectorFor(text);
  // Another ellipsoid with no shift at all is an older datum that shares the name of a new one.
  const isNamesake = !description.shift && !isLikeWgs84(projector) && found.every(isNone);
  const shifts = isNamesake ? [] : found;
  const warn = (doubt: string): void => {
    warnings.push(`${source}: in ${quoted(name)}, ${doubt}.`);
  };
  if (isDisputed(description, projector)) {
    warn(
      "the ellipsoid was used, as in GDAL 3.6, but EPSG defines it on a sphere, so places may be kilometres off",
    );
  }
  return {
    name,
    geographic: projector.geographic,
    warnings,
    ...withShifts(projector, shifts, warn),
  };
}

/** Takes an EPSG or ESRI code in any usual spelling, WKT, PROJJSON or PROJ text. */
export async function projectionFor(crs: string, source: string): Promise<Projection> {
  let name = String(crs);
  try {
    if (name.length > MAX_TEXT) throw new CrsFault("its text is too long");
    const description = describe(name);
    name = description.name;
    return await build(description, source);
  } catch (error) {
    const reason = error instanceof CrsFault ? error.message : "its text cannot be read";
    throw new InputError(
      `${source}: the coordinate system ${quoted(name)} cannot be used, since ${reason}; give its code, as in \`crs: "EPSG:27700"\`, or convert the file to WGS 84.`,
      { cause: error },
    );
  }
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

/** A coordinate system that a file spells out, whatever its notation. Angles are degrees. */
export interface Definition {
  /** Metres. The inverse flattening is 0 for a sphere. */
  radius: number;
  inverseFlattening: number;
  /** East of Greenwich. */
  meridian: number;
  /** Degrees, or for a projection metres, in one unit of the coordinates. */
  unit: number;
  /** Absent for longitude and latitude. */
  method?: string;
  /** By the file's own names, in degrees and metres. */
  parameters: [name: string, value: number][];
  /** The directions of the axes, if they are given. */
  axes: string[];
}

/** What a file says of its coordinate system. */
export interface Description {
  /** For messages. */
  name: string;
  /** As `EPSG:27700`, if the text is a code or carries one. */
  code?: string;
  /** The system itself, or PROJ text, if the text is more than a code. */
  definition?: Definition | string;
  /** The code of the geographic system under a projected one, and the name or number of its datum. */
  baseCode?: string;
  datum?: string;
  /** The three or seven parameters to WGS 84, if the file states its own. */
  shift?: number[];
}

/** Thrown with the reason why a system cannot be used, as the end of a sentence. */
export class CrsFault extends Error {}

export const DEGREES_PER_RADIAN = 180 / Math.PI;

/** Files round the size of a degree, by up to a centimetre on the ground. */
export const degreesIn = (radians: number): number =>
  Number((radians * DEGREES_PER_RADIAN).toPrecision(9));

export const plainName = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** Whether a parameter's value is an angle, a length or neither, for notations that do not say. */
export function kindOf(parameter: string): "angle" | "length" | "ratio" {
  if (/scal(e|ing)|sphere/i.test(parameter)) return "ratio";
  return /easting|northing|height/i.test(parameter) ? "length" : "angle";
}

const ALIASES: Record<string, string> = {
  "EPSG:900913": "EPSG:3857",
  "ESRI:102100": "EPSG:3857",
  "ESRI:102113": "EPSG:3857",
};

export function codeOf(authority: string | undefined, number: string | number): string {
  if (/^CRS84h?$/.test(String(number))) return "EPSG:4326";
  // Esri's own numbers are often quoted bare or as EPSG's, which end at 32767.
  const code = `${Number(number) > 32767 && Number(number) !== 900913 ? "ESRI" : "EPSG"}:${number}`;
  return /^(EPSG|ESRI)?$/i.test(authority ?? "")
    ? (ALIASES[code] ?? code)
    : `${authority}:${number}`;
}

/** A bound system's transformation as seven parameters in the position vector convention. */
export function boundShift(
  method: string,
  values: [name: string, value: number][],
): number[] | undefined {
  if (!/geocentric translation|position vector|coordinate frame/i.test(method.replaceAll("_", " ")))
    return undefined;
  const of = (pattern: RegExp, otherwise = 0): number =>
    values.find(([name]) => pattern.test(name))?.[1] ?? otherwise;
  const seconds = /coordinate.frame/i.test(method) ? -3600 : 3600;
  const scale = of(/scale/i);
  return [
    ...["X", "Y", "Z"].map((axis) => of(new RegExp(`${axis}.axis.translation`, "i"))),
    ...["X", "Y", "Z"].map((axis) => seconds * of(new RegExp(`${axis}.axis.rotation`, "i"))),
    // WKT gives the factor itself, and PROJJSON its difference from 1.
    1e6 * (scale > 0.5 ? scale - 1 : scale),
  ];
}

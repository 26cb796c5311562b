// The ways in which a call can give places: a path, points in memory, or either with its settings.
import { fileURLToPath } from "node:url";
import { InputError } from "@hierx/graph";
import type { ActivityColumn, PlacementOptions } from "@hierx/io";

type Points = NonNullable<PlacementOptions["points"]>;

/** A file of points, areas, a raster or rows with node ids, and how to place it on the network. */
export interface ActivityFile
  extends Pick<
    PlacementOptions,
    "file" | "areas" | "key" | "crs" | "coordinateColumns" | "snap" | "maxSnap" | "partial"
  > {
  /** An OSM file whose buildings share out each area, or false for the streets. Default: the source. */
  buildings?: string | false;
  /** Which buildings take an area's count. Default: guessed from each column's name. */
  buildingUse?: ActivityColumn["use"];
}

/** Points or areas to report at. */
export interface OriginsFile extends Omit<ActivityFile, "buildingUse"> {
  /** The column that names each. Default: `id`, a code or a name. */
  id?: string;
}

type Source<File> = string | URL | Points | File | (Omit<File, "file"> & { points: Points });

/**
 * A path; rows such as `{ lon, lat, jobs }`, an object of columns, or GeoJSON; or `{ file }` or
 * `{ points }` with the settings for placing them.
 */
export type ActivitySource = Source<ActivityFile>;
export type OriginsSource = Source<OriginsFile>;

/** Any of those in one form. With `points`, `file` is what messages call them. */
export type Places = ActivityFile & OriginsFile & { points?: Points };

/** A value of the wrong kind, for a message. */
export function described(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 60));
  if (typeof value !== "object" || value === null)
    return typeof value === "function" ? "a function" : String(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  const keys = Object.keys(value).slice(0, 6);
  return keys.length > 0 ? `an object with ${keys.join(", ")}` : "an empty object";
}

const pathOf = <T>(value: T | URL): T | string =>
  value instanceof URL ? (value.protocol === "file:" ? fileURLToPath(value) : value.href) : value;

const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

export function placesOf(
  source: ActivitySource | OriginsSource,
  option: "activity" | "origins",
): Places {
  const given: unknown = pathOf(source);
  if (typeof given === "string") return { file: given };
  const name = `The list of ${option === "activity" ? "places" : option}`;
  if (Array.isArray(given)) return { file: name, points: given };
  const settings: Partial<Places> & { features?: unknown } = Object(given);
  const { file, points } = settings;
  if (file !== undefined && points !== undefined) {
    throw new InputError(`\`${option}\` has both a file and points; give one of them.`);
  }
  if (points !== undefined) return { ...settings, file: name };
  if (typeof pathOf(file) === "string") return { ...settings, file: pathOf(file as string) };
  const columns = isList(given) ? [] : Object.values(settings);
  if (Array.isArray(settings.features) || (columns.length > 0 && columns.every(isList))) {
    return { file: name, points: given as Points };
  }
  throw new InputError(
    `\`${option}\` must be a path, a list of points, { file } or { points }, but got ${described(given)}.`,
  );
}

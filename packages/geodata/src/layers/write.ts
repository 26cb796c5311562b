import { basename } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { InputError, type RunOptions } from "@hierx/graph";
import { checkWritable, writeAtomically } from "../base/atomic.js";
import { quoted } from "../base/phrases.js";
import { writeCsv } from "../formats/csv/write.js";
import { writeGeoJson } from "../formats/geojson/write.js";
import { coordinateFields, type Features, type Field, idField } from "../geometry/features.js";
import type { Coordinates } from "../geometry/geometries.js";
import { type Geometries, pointGeometries } from "../geometry/geometries.js";
import type { Ids } from "../tables/ids.js";

/** Rows to write: nodes, or the user's own points or areas. */
export interface Result {
  ids: Ids;
  /** A point for each row. */
  coordinates?: Coordinates;
  /** A shape for each row. GIS formats prefer these, and CSV prefers `coordinates`. */
  geometries?: Geometries;
  /** NaN and infinities are written as empty cells. */
  columns: readonly { name: string; values: ArrayLike<number> | readonly string[] }[];
}

type Writer = (
  path: string,
  features: Features,
  options: RunOptions & { name: string },
) => Promise<void>;

const pack = (piece: Buffer): Promise<Buffer> => promisify(gzip)(piece, { level: 3 });

const writeParquet: Writer = async (path, features, options) =>
  (await import("../formats/parquet/write.js")).writeParquet(path, features, options);

const WRITERS: Record<string, Writer> = {
  ".csv": writeCsv,
  ".csv.gz": (path, features, options) => writeCsv(path, features, { ...options, pack }),
  ".geojson": writeGeoJson,
  ".gpkg": async (...job) =>
    (await import("../formats/geopackage/write.js")).writeGeoPackage(...job),
  ".fgb": async (...job) =>
    (await import("../formats/flatgeobuf/write.js")).writeFlatGeobuf(...job),
  ".parquet": writeParquet,
  ".geoparquet": writeParquet,
};

/** The endings of the files that `writeResult` can write. */
export const resultExtensions: readonly string[] = Object.keys(WRITERS);

function extensionOf(path: string): string {
  const extension = resultExtensions.find((ending) => path.toLowerCase().endsWith(ending));
  if (extension) return extension;
  throw new InputError(
    `${path} has no known ending to tell its format by; use one of ${resultExtensions.join(", ")}.`,
  );
}

/** Refuses a path that `writeResult` would refuse, before any work is done. */
export async function checkResultPath(path: string): Promise<void> {
  extensionOf(path);
  await checkWritable(path);
}

export function checkLengths(
  count: number,
  columns: readonly { name: string; values: ArrayLike<unknown> }[],
): void {
  for (const { name, values } of columns) {
    if (values.length === count) continue;
    throw new InputError(
      `The column ${quoted(name)} has ${values.length} values for ${count} rows; give one for each.`,
    );
  }
}

export function writeFeatures(
  path: string,
  features: Features,
  options: RunOptions,
): Promise<void> {
  const extension = extensionOf(path);
  // GeoPackage and most programs that will open the file ignore the case of names.
  const seen = new Set<string>();
  for (const { name } of features.fields) {
    if (seen.has(name.toLowerCase())) {
      throw new InputError(`${path} would get two columns named ${quoted(name)}; rename one.`);
    }
    seen.add(name.toLowerCase());
  }
  const name = basename(path).slice(0, -extension.length);
  const write = WRITERS[extension];
  return writeAtomically(path, (part) => write(part, features, { ...options, name }), options);
}

/** Writes a table or GIS layer, whole or not at all, in the format that the path's ending names. */
export async function writeResult(path: string, result: Result, options: RunOptions = {}) {
  const { ids, coordinates, columns } = result;
  checkLengths(ids.length, columns);
  if (coordinates) checkLengths(ids.length, coordinateFields(coordinates));
  if (result.geometries)
    checkLengths(ids.length, [{ name: "geometry", values: result.geometries.types }]);
  const inColumns = coordinates && extensionOf(path).startsWith(".csv");
  const fields = [
    idField("id", ids),
    ...(inColumns ? coordinateFields(coordinates) : []),
    ...columns.map(
      ({ name, values }) =>
        ({ name, values, type: typeof values[0] === "string" ? "text" : "number" }) as Field,
    ),
  ];
  const geometries = inColumns
    ? undefined
    : (result.geometries ?? (coordinates && pointGeometries(coordinates)));
  await writeFeatures(path, { count: ids.length, fields, geometries }, options);
}

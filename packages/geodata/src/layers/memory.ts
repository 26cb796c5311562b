// Places that a program holds in memory, as the layer that a file of them would give.
import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import type { StoredLayer } from "../geometry/stored-layer.js";
import { valueCells } from "../tables/cells.js";
import { createTable } from "../tables/table.js";

/**
 * Rows such as `{ lon, lat, jobs }`, bare `[x, y]` pairs, an object of equally long columns, or a
 * GeoJSON FeatureCollection. Their names are read as a file's are.
 */
export type Points =
  | readonly object[]
  | { type: "FeatureCollection"; features: readonly object[] }
  | Readonly<Record<string, ArrayLike<number | string | null | undefined>>>;

type Fields = Map<string, ArrayLike<unknown>>;

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function fieldsOfRows(rows: readonly unknown[], source: string): Fields {
  const fields = new Map<string, unknown[]>();
  for (const [at, row] of rows.entries()) {
    if (typeof row !== "object" || row === null || (isList(row) && row.length !== 2)) {
      throw new InputError(
        `${source}, row ${at + 1}: found ${quoted(String(row), 40)}; give an object such as { lon, lat, jobs }, or a pair [lon, lat].`,
      );
    }
    for (const [name, value] of Object.entries(isList(row) ? { x: row[0], y: row[1] } : row)) {
      const values = fields.get(name) ?? [];
      fields.set(name, values);
      values[at] = value;
    }
  }
  return fields;
}

function fieldsOfColumns(columns: object, source: string): Fields {
  const fields: Fields = new Map(Object.entries(columns));
  const [first] = fields.values();
  for (const [name, values] of fields) {
    if (isList(values) && values.length === first.length) continue;
    throw new InputError(
      `${source}: ${quoted(name)} is not a list of one value for each point; give equally long columns, or a list of rows.`,
    );
  }
  return fields;
}

export async function memoryLayer(points: Points, source: string): Promise<StoredLayer> {
  if (typeof points !== "object" || points === null || ArrayBuffer.isView(points)) {
    throw new InputError(
      `${source} must be a list of rows such as { lon, lat, jobs }, an object of columns, or GeoJSON.`,
    );
  }
  const rows = Array.isArray(points) ? points : undefined;
  const features = rows?.[0]?.type === "Feature" ? rows : "features" in points && points.features;
  if (Array.isArray(features)) {
    const { featureLayer } = await import("../formats/geojson/read.js");
    return featureLayer(source, features.length, (at) => features[at], points);
  }
  const fields = rows ? fieldsOfRows(rows, source) : fieldsOfColumns(points, source);
  const columns = [...fields.values()];
  const table = createTable({
    source,
    rowCount: (rows ?? columns[0] ?? []).length,
    names: [...fields.keys()],
    cells: (column) => valueCells(columns[column]),
    rowName: (row) => `row ${row + 1}`,
  });
  return { table };
}

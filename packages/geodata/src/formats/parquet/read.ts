import { InputError } from "@hierx/graph";
import { type FileMetaData, parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { quoted } from "../../base/phrases.js";
import { type GeometryBuilder, GeometryFault } from "../../geometry/geometries.js";
import {
  collectGeometries,
  fieldTable,
  guarded,
  type StoredLayer,
} from "../../geometry/stored-layer.js";
import { readWkb } from "../../geometry/wkb-read.js";
import { addGeoJson } from "../geojson/read.js";
import { takeOverIntegers } from "./integers.js";

const MAX_VALUES = 2 ** 27;

interface GeometryColumn {
  name: string;
  encoding: string;
  /** PROJJSON or a code. Absent means WGS 84, and null means unknown. */
  crs?: unknown;
}

/** From GeoParquet's metadata, or else from Parquet's own geometry types. */
function geometryColumn({
  key_value_metadata: entries,
  schema,
}: FileMetaData): GeometryColumn | undefined {
  const entry = (wanted: string) => entries?.find(({ key }) => key === wanted)?.value;
  const geo = JSON.parse(entry("geo") ?? "{}");
  if (geo.primary_column) return { name: geo.primary_column, ...geo.columns[geo.primary_column] };
  for (const { name, logical_type: type } of schema) {
    if (type?.type !== "GEOMETRY" && type?.type !== "GEOGRAPHY") continue;
    const crs = type.crs?.startsWith("projjson:") ? entry(type.crs.slice(9)) : type.crs;
    return { name, encoding: "WKB", crs: crs?.replace(/^srid:/, "EPSG:") };
  }
  return undefined;
}

/** GeoArrow nests its `{x, y}` in lists just as GeoJSON nests its positions. */
function positions(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(positions);
  const { x, y } = value as { x: number; y: number };
  return Number.isNaN(x) ? [] : [x, y];
}

function addValue(builder: GeometryBuilder, value: unknown, encoding: string): void {
  if (value === null || value === undefined) return;
  if (encoding !== "WKB") addGeoJson(builder, { type: encoding, coordinates: positions(value) });
  else if (value instanceof Uint8Array) readWkb(value, builder);
  else throw new GeometryFault("its geometry is not WKB; export it again");
}

async function parse(bytes: Buffer, source: string): Promise<StoredLayer> {
  const whole = bytes.length === bytes.buffer.byteLength;
  const file = (whole ? bytes.buffer : new Uint8Array(bytes).buffer) as ArrayBuffer;
  const metadata = parquetMetadata(file, { geoparquet: false });
  const shape = geometryColumn(metadata);
  // Nested columns hold nothing that could be a count or an id.
  const elements = parquetSchema(metadata)
    .children.filter(
      ({ children, element }) => children.length === 0 || element.name === shape?.name,
    )
    .map(({ element }) => element);
  const names = elements.map(({ name }) => name);
  const exactReaders = takeOverIntegers(metadata, elements);
  const rowCount = Number(metadata.num_rows);
  if (rowCount * Math.max(4, names.length) > MAX_VALUES) {
    throw new InputError(
      `${source} has ${rowCount} rows of ${names.length} columns, above the limit of 33 million rows or 134 million values; keep only what you need.`,
    );
  }
  const fields = new Map(names.map((name) => [name, new Array<unknown>(rowCount)]));
  const asStored = (value: Uint8Array): Uint8Array => value;
  await parquetRead({
    file,
    metadata,
    compressors,
    columns: names,
    utf8: false,
    parsers: { geometryFromBytes: asStored, geographyFromBytes: asStored },
    onChunk({ columnName, columnData, rowStart }) {
      const values = fields.get(columnName) ?? [];
      // Old writers store text as plain bytes.
      const isText = columnName !== shape?.name;
      const exact = exactReaders.get(columnName);
      for (let row = 0; row < columnData.length; row++) {
        const stored = columnData[row];
        const value = exact && stored !== null && stored !== undefined ? exact(stored) : stored;
        values[rowStart + row] =
          isText && value instanceof Uint8Array ? Buffer.from(value).toString() : value;
      }
    },
  });
  const shapes = shape && fields.get(shape.name);
  if (shape && !shapes) {
    throw new InputError(
      `${source} lacks its geometry column ${quoted(shape.name)}; export it again.`,
    );
  }
  if (shape) fields.delete(shape.name);
  const table = fieldTable(source, rowCount, fields);
  if (!shape || !shapes) return { table };
  const geometries = collectGeometries(rowCount, table.where, (builder, row) =>
    addValue(builder, shapes[row], shape.encoding),
  );
  const { crs = "EPSG:4326" } = shape;
  if (crs === null) return { table, geometries };
  return { table, geometries, crs: typeof crs === "string" ? crs : JSON.stringify(crs) };
}

export const parseParquet = (bytes: Buffer, source: string): Promise<StoredLayer> =>
  guarded(source, "Parquet", () => parse(bytes, source));

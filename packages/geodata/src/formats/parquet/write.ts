import { open } from "node:fs/promises";
import type { RunOptions } from "@hierx/graph";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { ByteBuffer } from "../../files/byte-buffer.js";
import { WRITING } from "../../files/stream.js";
import {
  extent,
  type Features,
  type Field,
  freeName,
  layerTypeCode,
  TYPE_NAMES,
} from "../../geometry/features.js";
import type { Geometries } from "../../geometry/geometries.js";
import { writeWkb } from "../../geometry/wkb-write.js";

type Schema = ConstructorParameters<typeof ParquetWriter>[0]["schema"];

const GROUP_ROWS = 2 ** 16;

function schemaOf({ name, type }: Field): Schema[number] {
  if (type === "text")
    return { name, type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" };
  return { name, type: type === "id" ? "INT64" : "DOUBLE", repetition_type: "OPTIONAL" };
}

function fieldValues(field: Field, first: number, length: number): unknown[] {
  return Array.from({ length }, (_, row) => {
    const value = field.values[first + row];
    if (field.type !== "text" && !Number.isFinite(value)) return null;
    return field.type === "id" ? BigInt(value) : value;
  });
}

function wkbValues(shapes: Geometries, code: number, first: number, length: number): unknown[] {
  const out = new ByteBuffer();
  const ends = new Uint32Array(length + 1);
  for (let row = 0; row < length; row++) {
    if (shapes.types[first + row]) writeWkb(out, shapes, first + row, code);
    ends[row + 1] = out.length;
  }
  const { buffer } = out.take();
  return Array.from({ length }, (_, row) =>
    ends[row + 1] > ends[row] ? new Uint8Array(buffer, ends[row], ends[row + 1] - ends[row]) : null,
  );
}

/** GeoParquet's metadata. No `crs` means WGS 84 with longitude first, and null means unknown. */
function geoMetadata(shapes: Geometries, column: string, code: number): string {
  const described = {
    encoding: "WKB",
    geometry_types: code ? [TYPE_NAMES[code]] : [],
    bbox: extent(shapes),
    ...(shapes.kind === "plane" && { crs: null }),
  };
  return JSON.stringify({
    version: "1.1.0",
    primary_column: column,
    columns: { [column]: described },
  });
}

export async function writeParquet(
  path: string,
  features: Features,
  options: RunOptions,
): Promise<void> {
  const { count, fields, geometries } = features;
  const shapeName = freeName("geometry", fields);
  const code = geometries ? layerTypeCode(geometries) : 0;
  const columns = fields.map(schemaOf);
  if (geometries)
    columns.push({ name: shapeName, type: "BYTE_ARRAY", repetition_type: "OPTIONAL" });
  const pending = new ByteWriter();
  const parquet = new ParquetWriter({
    writer: pending,
    schema: [{ name: "root", num_children: columns.length }, ...columns],
    kvMetadata: geometries && [{ key: "geo", value: geoMetadata(geometries, shapeName, code) }],
  });
  const file = await open(path, "w");
  // The writer counts its position in the file apart from its position in the buffer.
  const drain = async (): Promise<void> => {
    await file.writeFile(pending.getBytes());
    pending.index = 0;
  };
  try {
    for (let first = 0; first < count; first += GROUP_ROWS) {
      options.signal?.throwIfAborted();
      const length = Math.min(GROUP_ROWS, count - first);
      const data = fields.map((field) => fieldValues(field, first, length));
      if (geometries) data.push(wkbValues(geometries, code, first, length));
      // Results hardly repeat, so trying a dictionary would only cost time.
      const columnData = columns.map(({ name }, at) => ({
        name,
        data: data[at],
        encoding: "PLAIN" as const,
        statistics: at < fields.length,
      }));
      await parquet.write({ columnData, rowGroupSize: GROUP_ROWS });
      await drain();
      options.onProgress?.({ stage: WRITING, done: first + length, total: count });
    }
    await parquet.finish();
    await drain();
  } finally {
    await file.close();
  }
}

import { setImmediate } from "node:timers/promises";
import type { RunOptions } from "@hierx/graph";
import sqlite, { type Database, type JSValue } from "node-sqlite3-wasm";
import { ByteBuffer } from "../../files/byte-buffer.js";
import { WRITING } from "../../files/stream.js";
import {
  extent,
  type Features,
  featureBoxes,
  freeName,
  layerTypeCode,
  TYPE_NAMES,
} from "../../geometry/features.js";
import { POINT } from "../../geometry/geometries.js";
import { writeWkb } from "../../geometry/wkb-write.js";
import { sqlName } from "./read.js";
import { addSpatialIndex } from "./rtree.js";
import { BASE_TABLES, type LayerNames } from "./schema.js";

const SQL_TYPES = { id: "INTEGER", exact: "REAL", number: "REAL", text: "TEXT" };
const VALUES_PER_INSERT = 512;
const ROWS_BETWEEN_PAUSES = 2 ** 14;
const [LITTLE_ENDIAN, HAS_ENVELOPE] = [1, 2];

/** Plain enough for the programs that put it into SQL unquoted, and outside the reserved names. */
function tableName(name: string): string {
  const plain = name.replace(/[^\p{L}\p{N}_]+/gu, "_");
  return /^(\p{L}|_)/u.test(plain) && !/^(gpkg|sqlite_|rtree_)/i.test(plain)
    ? plain
    : `result_${plain}`;
}

const srsOf = ({ geometries }: Features): number => (geometries?.kind === "lonlat" ? 4326 : -1);

function createLayer(db: Database, features: Features, names: LayerNames, code: number): void {
  const { fields, geometries } = features;
  const typeName = TYPE_NAMES[code].toUpperCase();
  const columns = [
    `${sqlName(names.key)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL`,
    ...(geometries ? [`${sqlName(names.shape)} ${typeName}`] : []),
    ...fields.map(({ name, type }) => `${sqlName(name)} ${SQL_TYPES[type]}`),
  ];
  db.exec(`${BASE_TABLES} CREATE TABLE ${sqlName(names.table)} (${columns.join(", ")})`);
  const box = (geometries && extent(geometries)) ?? [null, null, null, null];
  db.run(
    `INSERT INTO gpkg_contents (table_name, identifier, data_type, srs_id, min_x, min_y, max_x, max_y)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
    [names.table, names.table, geometries ? "features" : "attributes", srsOf(features), ...box],
  );
  if (!geometries) return;
  db.run("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)", [
    names.table,
    names.shape,
    typeName,
    srsOf(features),
  ]);
}

function writeBlob(
  out: ByteBuffer,
  features: Features,
  row: number,
  code: number,
  boxes: Float64Array,
) {
  const { geometries } = features;
  if (!geometries?.types[row]) return;
  const enveloped = geometries.types[row] !== POINT;
  out.text("GP\0");
  out.byte(enveloped ? LITTLE_ENDIAN | HAS_ENVELOPE : LITTLE_ENDIAN);
  out.uint32(srsOf(features) >>> 0);
  if (enveloped) for (const side of [0, 2, 1, 3]) out.float64(boxes[4 * row + side]);
  writeWkb(out, geometries, row, code);
}

/** Makes a function that gives the values of some rows in the table's order, good until its next call. */
function rowReader(features: Features, code: number, boxes?: Float64Array) {
  const out = new ByteBuffer();
  return (first: number, end: number): JSValue[] => {
    const values: JSValue[] = [];
    out.length = 0;
    for (let row = first; row < end; row++) {
      if (boxes) {
        const start = out.length;
        writeBlob(out, features, row, code, boxes);
        values.push(
          out.length > start ? new Uint8Array(out.bytes.buffer, start, out.length - start) : null,
        );
      }
      for (const field of features.fields) {
        const value = field.values[row];
        values.push(field.type === "text" || Number.isFinite(value) ? value : null);
      }
    }
    return values;
  };
}

async function fill(
  db: Database,
  features: Features,
  options: RunOptions & { name: string },
): Promise<void> {
  const { count, fields, geometries } = features;
  const names = {
    table: tableName(options.name),
    key: freeName("fid", fields),
    shape: freeName("geom", fields),
  };
  const code = geometries ? layerTypeCode(geometries) : 0;
  const boxes = geometries && featureBoxes(geometries);
  // SQLite runs on this thread, so it must make way for Ctrl-C and progress bars.
  const pause = async (): Promise<void> => {
    await setImmediate();
    options.signal?.throwIfAborted();
  };
  // The file is thrown away after any failure, so it needs no journal.
  db.exec(
    "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE; BEGIN",
  );
  createLayer(db, features, names, code);
  const valuesOf = rowReader(features, code, boxes);
  const marks = `(NULL${", ?".repeat(fields.length + (geometries ? 1 : 0))})`;
  const insertOf = (rows: number): string =>
    `INSERT INTO ${sqlName(names.table)} VALUES ${new Array(rows).fill(marks).join()}`;
  const batch = Math.ceil(VALUES_PER_INSERT / (fields.length + 1));
  const insert = db.prepare(insertOf(batch));
  try {
    for (let first = 0; first < count; first += batch) {
      if (first + batch <= count) insert.run(valuesOf(first, first + batch));
      else db.run(insertOf(count - first), valuesOf(first, count));
      if (first % ROWS_BETWEEN_PAUSES >= batch) continue;
      options.onProgress?.({ stage: WRITING, done: first, total: count });
      await pause();
    }
  } finally {
    insert.finalize();
  }
  if (boxes && geometries.x.length > 0) await addSpatialIndex(db, names, boxes, pause);
  db.exec("COMMIT");
  options.onProgress?.({ stage: WRITING, done: count, total: count });
}

export async function writeGeoPackage(
  path: string,
  features: Features,
  options: RunOptions & { name: string },
): Promise<void> {
  const db = new sqlite.Database(path);
  try {
    await fill(db, features, options);
  } catch (error) {
    // SQLite keeps the system's error code to itself.
    const isFull = /disk I\/O error|disk is full/.test((error as Error)?.message);
    throw isFull ? Object.assign(error as Error, { code: "ENOSPC" }) : error;
  } finally {
    db.close();
  }
}

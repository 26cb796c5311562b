import { constants } from "node:fs";
import { chmod, copyFile, mkdtemp, realpath, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError, type RunOptions } from "@hierx/graph";
import sqlite, { type Database } from "node-sqlite3-wasm";
import { removedOnExit } from "../../base/leftovers.js";
import { readHead } from "../../base/text-stream.js";
import { startsWith } from "../../files/bytes.js";
import { GeometryFault } from "../../geometry/geometries.js";
import {
  collectGeometries,
  fieldTable,
  guarded,
  type StoredLayer,
} from "../../geometry/stored-layer.js";
import { readWkb } from "../../geometry/wkb-read.js";
import { choose } from "../../tables/choice.js";

const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const ROWS_BETWEEN_PAUSES = 2 ** 15;

export const sqlName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A geometry's WKB, which follows a header and an envelope. */
function wkbOf(blob: unknown): Uint8Array {
  const isSound = blob instanceof Uint8Array && blob[0] === 0x47 && blob[1] === 0x50;
  const envelope = isSound ? ENVELOPE_BYTES[(blob[3] >> 1) & 7] : undefined;
  if (isSound && envelope !== undefined) return blob.subarray(8 + envelope);
  throw new GeometryFault("its geometry is not in the GeoPackage format; export it again");
}

function systemOf(
  db: Database,
  srsId: unknown,
): Pick<StoredLayer, "crs" | "spelledCrs" | "degrees"> {
  // 0 is an undefined geographic system, and -1 an undefined plane.
  if (srsId === 0) return { degrees: "likely" };
  const row = db.get("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?", Number(srsId));
  if (!row || srsId === -1) return {};
  const spelledCrs = [row.definition_12_063, row.definition]
    .map(String)
    .find((text) => text.includes("["));
  const isCoded = /^epsg$/i.test(String(row.organization));
  return { crs: isCoded ? `EPSG:${row.organization_coordsys_id}` : spelledCrs, spelledCrs };
}

async function readTableOf(db: Database, source: string, wanted?: string, signal?: AbortSignal) {
  // Tables only: a view is a program, which may run for ever.
  const tables = db
    .all("SELECT name FROM sqlite_master WHERE type = 'table'")
    .map(({ name }) => name);
  if (!tables.includes("gpkg_contents")) {
    throw new InputError(`${source} is an SQLite file but not a GeoPackage; export it as one.`);
  }
  const contents = db
    .all(
      "SELECT table_name, data_type FROM gpkg_contents WHERE data_type IN ('features', 'attributes')",
    )
    // QGIS keeps its styles as a table.
    .filter(({ table_name }) => tables.includes(table_name) && table_name !== "layer_styles");
  const names = contents.map(({ table_name }) => String(table_name));
  const index = choose(source, names, wanted);
  const name = names[index];
  const shape =
    contents[index].data_type === "features"
      ? db.get("SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?", name)
      : null;
  const columns = db
    .all("SELECT name FROM pragma_table_info(?)", name)
    .map((row) => String(row.name));
  const values = columns.map((): unknown[] => []);
  const keys = columns.map((_, column) => `c${column}`);
  const list = columns.map((column, at) => `${sqlName(column)} AS ${keys[at]}`).join(", ");
  const statement = db.prepare(`SELECT ${list} FROM ${sqlName(name)}`);
  try {
    for (const row of statement.iterate()) {
      for (let column = 0; column < keys.length; column++) values[column].push(row[keys[column]]);
      if (values[0].length % ROWS_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal });
    }
  } finally {
    statement.finalize();
  }
  const isShape = (column: string): boolean =>
    column.toLowerCase() === String(shape?.column_name).toLowerCase();
  const fields = new Map(
    columns.flatMap((column, at) => (shape && isShape(column) ? [] : [[column, values[at]]])),
  );
  const table = fieldTable(
    names.length > 1 ? `${source}#${name}` : source,
    values[0].length,
    fields,
  );
  if (!shape) return { table };
  const blobs = values[columns.findIndex(isShape)];
  const geometries = collectGeometries(table.rowCount, table.where, (builder, row) => {
    if (blobs[row] !== null) readWkb(wkbOf(blobs[row]), builder);
  });
  return { table, geometries, ...systemOf(db, shape.srs_id) };
}

const JOURNAL_MAGIC = "\xd9\xd5\x05\xf9";

/** Beside a live journal the file holds half of an edit, which this SQLite does not roll back. */
async function refuseUnfinishedEdit(real: string, path: string): Promise<void> {
  const head = await readHead(`${real}-journal`).catch(() => undefined);
  if (!head || !startsWith(head.bytes, JOURNAL_MAGIC)) return;
  throw new InputError(
    `${path} is in the middle of an edit, as its -journal file shows; let the program finish, or after a crash open the file once in a GIS.`,
  );
}

/**
 * Reads a copy. This SQLite locks a file with a folder beside it, which a read-only place forbids,
 * and must be able to write in order to take in the edits that a running GIS holds in a `-wal` file.
 */
export async function readGeoPackage(
  path: string,
  wanted: string | undefined,
  { signal }: RunOptions,
): Promise<StoredLayer> {
  const folder = await mkdtemp(join(tmpdir(), "hierx-"));
  const release = removedOnExit(folder);
  try {
    const copy = join(folder, "copy.gpkg");
    // SQLite keeps its logs beside the file that a link leads to.
    const real = await realpath(path);
    await refuseUnfinishedEdit(real, path);
    for (const ending of ["", "-wal"]) {
      await copyFile(real + ending, copy + ending, constants.COPYFILE_FICLONE)
        .then(() => chmod(copy + ending, 0o600))
        .catch((error) => {
          if (!ending || error.code !== "ENOENT") throw error;
        });
    }
    return await guarded(
      path,
      "GeoPackage",
      async () => {
        const db = new sqlite.Database(copy);
        try {
          db.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF");
          return await readTableOf(db, path, wanted, signal);
        } finally {
          db.close();
        }
      },
      signal,
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
    release();
  }
}

import type { Database } from "node-sqlite3-wasm";
import { treeLevels, treeOrder } from "../../geometry/packed-tree.js";
import { sqlName } from "./read.js";
import type { LayerNames } from "./schema.js";

// This build of SQLite lacks the R-tree module, so the module's three tables are filled directly.
// A node is its depth (in the root only), a count, and cells of an id and four big-endian floats.
const FAN_OUT = 51;
const CELL_BYTES = 24;
/** The cells hold west, east, south, north. */
const SIDES = [0, 2, 1, 3];
const PAIRS_PER_INSERT = 2 ** 15;

/** The nearest float32 that does not shrink the box. */
function outward(value: number, isUpper: boolean): number {
  const near = Math.fround(value);
  if (isUpper ? near >= value : near <= value) return near;
  return Math.fround(value + (isUpper ? 1 : -1) * Math.max(Math.abs(value) * 2 ** -23, 2 ** -149));
}

/** Row `first + i` of a two-column table gets `values[i]`, unless that is 0. */
async function insertColumn(
  db: Database,
  table: string,
  first: number,
  values: Uint32Array,
  pause: () => Promise<void>,
) {
  for (let start = 0; start < values.length; start += PAIRS_PER_INSERT) {
    const json = `[${values.subarray(start, start + PAIRS_PER_INSERT).join()}]`;
    db.run(`INSERT INTO ${table} SELECT key + ?, value FROM json_each(?) WHERE value > 0`, [
      first + start,
      json,
    ]);
    await pause();
  }
}

/** The triggers by which a GIS keeps the index true when the layer is edited. */
function triggers(index: string, names: LayerNames): string {
  const [table, key, shape, tree] = [names.table, names.key, names.shape, index].map(sqlName);
  const sides = ["MinX", "MaxX", "MinY", "MaxY"].map((side) => `ST_${side}(NEW.${shape})`);
  const add = `INSERT OR REPLACE INTO ${tree} VALUES (NEW.${key}, ${sides.join(", ")});`;
  const remove = `DELETE FROM ${tree} WHERE id = OLD.${key};`;
  const filled = `(NEW.${shape} NOT NULL AND NOT ST_IsEmpty(NEW.${shape}))`;
  const [sameKey, newKey] = ["=", "!="].map((sign) => `OLD.${key} ${sign} NEW.${key}`);
  return [
    ["insert", "INSERT", filled, add],
    ["update1", `UPDATE OF ${shape}`, `${sameKey} AND ${filled}`, add],
    ["update2", `UPDATE OF ${shape}`, `${sameKey} AND NOT ${filled}`, remove],
    ["update3", "UPDATE", `${newKey} AND ${filled}`, remove + add],
    [
      "update4",
      "UPDATE",
      `${newKey} AND NOT ${filled}`,
      `DELETE FROM ${tree} WHERE id IN (OLD.${key}, NEW.${key});`,
    ],
    ["delete", "DELETE", `OLD.${shape} NOT NULL`, remove],
  ]
    .map(
      ([name, event, when, action]) =>
        `CREATE TRIGGER ${sqlName(`${index}_${name}`)} AFTER ${event} ON ${table} WHEN ${when} BEGIN ${action} END;`,
    )
    .join("\n");
}

/** Adds a spatial index over features whose keys count from 1. It must be the last thing written. */
export async function addSpatialIndex(
  db: Database,
  names: LayerNames,
  boxes: Float64Array,
  pause: () => Promise<void>,
): Promise<void> {
  const index = `rtree_${names.table}_${names.shape}`;
  const [nodes, rowids, parents] = ["node", "rowid", "parent"].map((part) =>
    sqlName(`${index}_${part}`),
  );
  db.exec(`
    CREATE TABLE ${nodes} (nodeno INTEGER PRIMARY KEY, data);
    CREATE TABLE ${rowids} (rowid INTEGER PRIMARY KEY, nodeno);
    CREATE TABLE ${parents} (nodeno INTEGER PRIMARY KEY, parentnode);`);
  const order = treeOrder(boxes);
  const levels = treeLevels(boxes, order, FAN_OUT);
  const data = Buffer.alloc(4 + FAN_OUT * CELL_BYTES);
  const view = new DataView(data.buffer, data.byteOffset);
  const insert = db.prepare(`INSERT INTO ${nodes} VALUES (?, ?)`);
  try {
    // Nodes are numbered from the root, which must be 1, level by level downwards.
    for (let depth = levels.length - 2, firstNode = 1; depth >= 0; depth--) {
      const cells = levels[depth];
      const nodeCount = levels[depth + 1].length / 4;
      const firstChild = depth > 0 ? firstNode + nodeCount : 1;
      const owners = new Uint32Array((depth > 0 ? cells : boxes).length / 4);
      for (let node = 0; node < nodeCount; node++) {
        const count = Math.min(FAN_OUT, cells.length / 4 - node * FAN_OUT);
        data.fill(0);
        view.setUint16(0, firstNode === 1 ? depth : 0);
        view.setUint16(2, count);
        for (
          let cell = node * FAN_OUT, at = 4;
          at < 4 + count * CELL_BYTES;
          cell++, at += CELL_BYTES
        ) {
          const child = depth > 0 ? cell : order[cell];
          owners[child] = firstNode + node;
          view.setUint32(at + 4, firstChild + child);
          for (let side = 0; side < 4; side++) {
            view.setFloat32(
              at + 8 + 4 * side,
              outward(cells[4 * cell + SIDES[side]], side % 2 === 1),
            );
          }
        }
        insert.run([firstNode + node, data]);
        if (node % 4096 === 0) await pause();
      }
      await insertColumn(db, depth > 0 ? parents : rowids, firstChild, owners, pause);
      firstNode += nodeCount;
    }
  } finally {
    insert.finalize();
  }
  db.run("INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', ?, 'write-only')", [
    names.table,
    names.shape,
    "http://www.geopackage.org/spec120/#extension_rtree",
  ]);
  db.exec(`${triggers(index, names)} PRAGMA writable_schema = ON;`);
  db.run("INSERT INTO sqlite_master VALUES ('table', ?, ?, 0, ?)", [
    index,
    index,
    `CREATE VIRTUAL TABLE ${sqlName(index)} USING rtree(id, minx, maxx, miny, maxy)`,
  ]);
}

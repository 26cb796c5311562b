// A new result over an old one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { writeAllAtomically } from "../src/base/atomic.js";
import { readLayer } from "../src/layers/read.js";
import { writeResult } from "../src/layers/write.js";
import { describeWithGdal, dump, expectRefusal, scratch } from "./support.js";

const file = scratch();
const ROWS = 3000;
const ids = Float64Array.from({ length: ROWS }, (_, row) => row);
const write = (path, jobs) =>
  writeResult(path, {
    ids,
    coordinates: { kind: "lonlat", x: ids.map((id) => id / 100), y: ids.map(() => 50) },
    columns: [{ name: "jobs", values: ids.map(() => jobs) }],
  });
const gdalReads = (path) => [...new Set(dump(path)[0].map(({ fields }) => fields.jobs))];

/** A GIS that has edited the file and keeps it open, until it is told to close or is killed. */
async function editor(path, mode) {
  const script = `import sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"): db.create_function(name, 1, lambda shape: 0)
db.executescript("PRAGMA cache_size = 2; PRAGMA journal_mode = ${mode}; BEGIN; UPDATE out SET jobs = jobs + 1; ${mode === "WAL" ? "COMMIT;" : ""}")
print(flush=True)
sys.stdin.read()
db.close()`;
  const child = spawn("/usr/bin/python3", ["-c", script, path], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  await once(child.stdout, "data");
  return child;
}

describeWithGdal("a GeoPackage shows the new values", () => {
  test.each([
    ["WAL", "closes"],
    ["WAL", "crashes"],
    ["DELETE", "crashes"],
  ])("when a GIS in journal mode %s %s", async (mode, end) => {
    mkdirSync(file(mode + end));
    const [path, link] = [file(`${mode}${end}/out.gpkg`), file(`${mode}${end}.gpkg`)];
    await write(path, 100);
    symlinkSync(path, link);
    const gis = await editor(path, mode);
    try {
      expect(readdirSync(dirname(path)).length).toBeGreaterThan(1);
      if (mode === "WAL") expect((await readLayer(link)).table.texts(2)).toContain("101");
      else await expectRefusal(readLayer(link), /middle of an edit/);
      await write(end === "closes" ? path : link, 900);
      expect(gdalReads(path)).toEqual([900]);
    } finally {
      if (end === "closes") gis.stdin.end();
      else gis.kill("SIGKILL");
      await once(gis, "exit");
    }
    expect([gdalReads(path), readdirSync(dirname(path))]).toEqual([[900], ["out.gpkg"]]);
  });
});

test("when one of several files cannot be moved into place, all the old ones stay", async () => {
  const [old, log] = [file("set/a.gpkg", "old"), file("set/a.gpkg-wal", "edits")];
  const fresh = (path) => writeFile(path, "new");
  const blocked = async (path) => {
    await fresh(path);
    file("set/c.csv/taken", "");
  };
  const files = [
    { path: old, write: fresh },
    { path: file("set/b.csv"), write: fresh },
    { path: file("set/c.csv"), write: blocked },
  ];
  await expect(writeAllAtomically(files)).rejects.toThrow(/c\.csv/);
  expect(readdirSync(file("set")).sort()).toEqual(["a.gpkg", "a.gpkg-wal", "c.csv"]);
  expect([old, log].map((path) => readFileSync(path, "utf8"))).toEqual(["old", "edits"]);
});

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { writeAtomically } from "../src/base/atomic.js";
import { ByteBuffer } from "../src/files/byte-buffer.js";
import { readLayer } from "../src/layers/read.js";
import { checkResultPath, resultExtensions, writeResult } from "../src/layers/write.js";
import {
  collection,
  describeWithGdal,
  dump,
  expectedShapes,
  expectRefusal,
  plainShapes,
  python,
  run,
  SHAPES,
  scratch,
} from "./support.js";

const file = scratch();
const IDS = ["=1+1", 'Åby "x", y\n<b>', "007"];
const NAME = 'all\'; DROP TABLE "x" --';
const COLUMNS = [
  { name: NAME, values: Float64Array.of(1.25e-7, 31, Number.NaN) },
  { name: "geom", values: ["@a", "'=b", "-5"] },
  { name: "fid", values: Float32Array.of(0.5, Infinity, -2) },
];
const shapesOf = async (shapes) =>
  (await readLayer(file("in.geojson", collection(shapes)))).geometries;
const ALL_SHAPES = { ...SHAPES, mixed: [SHAPES.points[0], SHAPES.lines[1], SHAPES.polygons[1]] };

function randomPoints(count) {
  const random = seededRandom(count);
  const [x, y] = [0, 1].map(() => Float64Array.from({ length: count }, () => 20 * random() - 10));
  const ids = x.map((_, row) => 2 ** 40 + row);
  return { ids, coordinates: { kind: "lonlat", x, y }, columns: [{ name: "n", values: y }] };
}

describe.each(resultExtensions)("%s", (ending) => {
  test.each(Object.keys(ALL_SHAPES))("reads back its %s, text and numbers", async (kind) => {
    const path = file(`${kind}${ending}`);
    await writeResult(path, {
      ids: IDS,
      geometries: await shapesOf(ALL_SHAPES[kind]),
      columns: COLUMNS,
    });
    const { table, geometries } = await readLayer(path);
    expect(table.ids(table.require("id"))).toEqual(IDS);
    expect(table.texts(table.require("geom"))).toEqual(COLUMNS[1].values);
    expect([...table.numbers(table.require(NAME), { blank: 9 })]).toEqual([1.25e-7, 31, 9]);
    expect(plainShapes(geometries)).toEqual(expectedShapes(ALL_SHAPES[kind]));
  });

  test("holds many rows, no rows, a plane, and no coordinates", async () => {
    const many = randomPoints(70_000);
    await writeResult(file(`many${ending}`), many);
    const { table, geometries } = await readLayer(file(`many${ending}`));
    const rows = table.ids(table.require("id")).map((id) => id - 2 ** 40);
    expect(new Set(rows).size).toBe(70_000);
    expect(rows.every((row, at) => geometries.x[at] === many.coordinates.x[row])).toBe(true);

    const { ids, coordinates, columns } = randomPoints(3);
    const cases = [
      [randomPoints(0), 0, expect.anything()],
      [{ ids, columns, coordinates: { ...coordinates, kind: "plane" } }, 3, "plane"],
      [{ ids, columns }, 3, "none"],
    ];
    for (const [result, rowCount, kind] of cases) {
      await writeResult(file(`few${ending}`), result);
      const layer = await readLayer(file(`few${ending}`));
      expect([layer.table.rowCount, layer.geometries?.kind ?? "none"]).toEqual([rowCount, kind]);
    }
  });

  test("leaves the older file, and nothing else, when it is cancelled", async () => {
    const path = file(`cancel${ending}/out${ending}`, "old");
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(writeResult(path, randomPoints(100), options)).rejects.toThrow(/abort/);
    expect(readdirSync(file(`cancel${ending}`))).toEqual([`out${ending}`]);
    expect(readFileSync(path, "utf8")).toBe("old");
  });
});

describeWithGdal("GDAL opens the outputs", () => {
  test.each([".geojson", ".gpkg", ".fgb"])(
    "%s has the right system, values and shapes",
    async (ending) => {
      const kinds = Object.keys(ALL_SHAPES);
      const paths = kinds.map((kind) => file(`gdal ${kind}${ending}`));
      for (const [at, kind] of kinds.entries()) {
        await writeResult(paths[at], {
          ids: IDS,
          geometries: await shapesOf(ALL_SHAPES[kind]),
          columns: COLUMNS,
        });
      }
      for (const [at, features] of dump(...paths).entries()) {
        expect(features.map(({ fields }) => fields)).toEqual([
          { id: IDS[0], [NAME]: 1.25e-7, geom: "@a", fid: 0.5 },
          { id: IDS[1], [NAME]: 31, geom: "'=b", fid: null },
          { id: IDS[2], [NAME]: null, geom: "-5", fid: -2 },
        ]);
        expect(expectedShapes(features.map(({ shape }) => shape))).toEqual(
          expectedShapes(ALL_SHAPES[kinds[at]]),
        );
      }
      const { stdout, stderr } = spawnSync("ogrinfo", ["-so", "-al", paths[3]], {
        encoding: "utf8",
      });
      expect(stderr).toBe("");
      expect(stdout).toContain('ID["EPSG",4326]');
      expect(stdout).toContain("Extent: (-2.000000, 52.000000) - (1.500000, 53.000000)");

      const points = randomPoints(3);
      await writeResult(paths[0], {
        ...points,
        coordinates: { ...points.coordinates, kind: "plane" },
      });
      const onPlane = run("ogrinfo", "-al", paths[0]);
      expect(onPlane).not.toContain("4326");
      expect(onPlane).toContain(`id (Integer64) = ${2 ** 40 + 2}`);
    },
  );

  test.each([1, 52, 3000, 60_000])(
    "spatial indexes over %i points find what a scan finds",
    async (count) => {
      const points = randomPoints(count);
      const { x, y } = points.coordinates;
      const box = [x[0] - 1, y[0] - 1, x[0], y[0] + 1];
      const inside = (row) =>
        x[row] >= box[0] && y[row] >= box[1] && x[row] <= box[2] && y[row] <= box[3];
      const paths = [file("indexed.gpkg"), file("indexed.fgb")];
      for (const path of paths) await writeResult(path, points);
      const found = python(
        `import sqlite3
from osgeo import ogr
from osgeo_utils.samples import validate_gpkg
def search(path):
    data = ogr.Open(path)
    layer = data.GetLayer(0)
    layer.SetSpatialFilterRect(*json.loads(sys.argv[3]))
    return [bool(layer.TestCapability("FastSpatialFilter")), sorted(f["id"] for f in layer)]
found = [search(path) for path in sys.argv[1:3]]
if ${count} < 5000: validate_gpkg.check(sys.argv[1])
data = ogr.Open(sys.argv[1], 1)
data.GetLayer(0).DeleteFeature(1)
data = None
checks = sqlite3.connect(sys.argv[1]).execute("select rtreecheck('rtree_indexed_geom'), integrity_check, (select count(*) from rtree_indexed_geom) from pragma_integrity_check")
print(json.dumps([*found, checks.fetchone()]))`,
        ...paths,
        JSON.stringify(box),
      );
      const expected = [true, [...points.ids].filter((_, row) => inside(row))];
      expect(found).toEqual([expected, expected, ["ok", "ok", count - 1]]);
    },
  );
});

test("CSV has the id, coordinates and columns, and no cell that a spreadsheet would run", async () => {
  const coordinates = {
    kind: "plane",
    x: Float64Array.of(-1.5, 0, 3),
    y: Float64Array.of(1, 2, 1e21),
  };
  const columns = [{ name: "+n", values: [1 / 3, -2e-7 / 3, Number.NaN] }];
  await writeResult(file("plain.CSV"), { ids: ["=1+1", "-5", "a;b"], coordinates, columns });
  expect(readFileSync(file("plain.CSV"), "utf8")).toBe(
    `id,x,y,'+n\n'=1+1,-1.5,1,0.333333333\n-5,0,2,-6.66666667e-08\n"a;b",3,1e+21,\n`,
  );
});

test("numbers are written exactly, or to nine digits", () => {
  const random = seededRandom(3);
  const out = new ByteBuffer();
  const edges = [
    0,
    1e-7,
    0.99999999996,
    9.9999999996e-5,
    99999999.99,
    1e9,
    2 ** 53 - 1,
    5e-324,
    Number.MAX_VALUE,
  ];
  const values = Array.from({ length: 60_000 }, (_, at) => {
    const value =
      (random() - 0.5) * 10 ** Math.floor(at % 5 ? random() * 26 - 10 : random() * 600 - 300);
    return at % 2 ? value : Number(value.toFixed(at % 11)) + 0;
  });
  const wrong = [...edges, ...values].filter((value) => {
    out.exact(value);
    const exact = Number(out.take().toString());
    out.rounded(value);
    return (
      exact !== value ||
      !(Math.abs(Number(out.take().toString()) - value) <= 5.1e-9 * Math.abs(value))
    );
  });
  expect(wrong).toEqual([]);
});

describe("whole or not at all", () => {
  test("bad paths and columns are refused", async () => {
    await expectRefusal(checkResultPath(file("out.shp")), /\.gpkg/);
    file("folder.csv/inside", "");
    await expectRefusal(checkResultPath(file("folder.csv")), /is a folder/);
    await expectRefusal(
      checkResultPath(file("folder.csv/inside/out.csv")),
      /part of its path is a file/,
    );
    const write = (name, values) =>
      writeResult(file("no.csv"), { ids: ["a"], columns: [{ name, values }] });
    await expectRefusal(write("ID", [1]), /two columns named/);
    await expectRefusal(write("n", [1, 2]), /2 values for 1 rows/);
  });

  test("new folders are made, and no listener stays behind", async () => {
    const listeners = process.listenerCount("SIGINT");
    await writeAtomically(file("a/b/c.txt"), (path) => writeFile(path, "new"));
    expect([readdirSync(file("a/b")), process.listenerCount("SIGINT")]).toEqual([
      ["c.txt"],
      listeners,
    ]);
  });

  describe.skipIf(process.platform === "win32")("on POSIX systems", () => {
    const io = JSON.stringify(new URL("../dist/index.js", import.meta.url).href);
    const script = (path, onProgress) => `
      const { writeResult } = await import(${io});
      const x = Float64Array.from({ length: 200000 }, (_, row) => Math.sin(row));
      const result = { ids: x.map((_, row) => row), coordinates: { kind: "plane", x, y: x }, columns: [] };
      await writeResult(${JSON.stringify(path)}, result, { onProgress: ${onProgress} });`;

    test("a link stays a link, and a private file stays private", async () => {
      await writeFile(file("real"), "old", { mode: 0o600 });
      symlinkSync(file("real"), file("link"));
      await writeAtomically(file("link"), (path) => writeFile(path, "new"));
      expect([
        lstatSync(file("link")).isSymbolicLink(),
        readFileSync(file("real"), "utf8"),
      ]).toEqual([true, "new"]);
      expect(statSync(file("real")).mode & 0o777).toBe(0o600);
    });

    test.each([".csv", ".gpkg"])(
      "Ctrl-C while writing %s leaves only the older file",
      async (ending) => {
        const path = file(`signal${ending}/out${ending}`, "old");
        const code = script(path, '({ done }) => done > 0 && process.kill(process.pid, "SIGINT")');
        const [, signal] = await once(
          spawn(process.execPath, ["--input-type=module", "-e", code]),
          "exit",
        );
        expect([signal, readFileSync(path, "utf8")]).toEqual(["SIGINT", "old"]);
        expect(readdirSync(file(`signal${ending}`))).toEqual([`out${ending}`]);
      },
    );

    // A limit on file size fails writes just as a full disk does.
    test.each([".csv", ".gpkg", ".fgb", ".parquet"])(
      "so does running out of room for %s",
      (ending) => {
        const path = file(`full${ending}/out${ending}`, "old");
        const node = [process.execPath, "--input-type=module", "-e", script(path, "undefined")];
        const { stderr } = spawnSync("sh", ["-c", 'ulimit -f 500; exec "$@"', "sh", ...node], {
          encoding: "utf8",
        });
        expect(stderr).toContain("was not written, since the disk is full");
        expect([readdirSync(file(`full${ending}`)), readFileSync(path, "utf8")]).toEqual([
          [`out${ending}`],
          "old",
        ]);
      },
    );
  });
});

import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { describeWithShared, shared } from "../../../test/support/shared.js";
import { readLayer } from "../src/layers/read.js";
import { readTable } from "../src/layers/read-table.js";
import {
  collection,
  describeWithGdal,
  expectedShapes,
  expectRefusal,
  plainShapes,
  python,
  SHAPES,
  scratch,
} from "./support.js";

const file = scratch();
const fixture = (name) => fileURLToPath(new URL(`./fixtures/${name}`, import.meta.url));

/** Shapefiles wind their rings the other way, so rings are compared in one direction. */
const unwound = (shapes) =>
  shapes.map(({ type, parts }) => ({
    type,
    parts: parts.map(([hole, ...flat]) => {
      const points = flat.flatMap((x, at) => (at % 2 ? [] : [[x, flat[at + 1]]]));
      const isBackwards = type === 3 && points[1][0] < points.at(-2)[0];
      return [hole, ...(isBackwards ? points.reverse() : points).flat()];
    }),
  }));

function expectSample({ table, geometries }, shapes, digits = 12) {
  expect(table.texts(table.require("code"))).toEqual(["E01 Åby", 'say "hi", O\'Neil', "007"]);
  expect([...table.numbers(table.require("people"))]).toEqual([1200, 0, 31]);
  expect([...table.numbers(table.require("share"), { blank: 9 })]).toEqual([0.25, -1.5, 9]);
  expect(table.ids(table.require("big"))).toEqual(Float64Array.of(2 ** 40 + 1, 1, -5));
  expect(geometries.kind).toBe("lonlat");
  const close = unwound(expectedShapes(shapes)).map(({ type, parts }) => ({
    type,
    parts: parts.map((part) => part.map((value) => expect.closeTo(value, digits))),
  }));
  expect(unwound(plainShapes(geometries))).toEqual(close);
}

describeWithGdal("layers made by GDAL", () => {
  const FORMATS = {
    shp: "-lco ENCODING=UTF-8",
    gpkg: "",
    fgb: "-lco SPATIAL_INDEX=NO",
    geojsons: "-lco COORDINATE_PRECISION=15",
    csv: "-lco GEOMETRY=AS_WKT",
  };
  const cases = Object.keys(SHAPES)
    .flatMap((kind) => Object.keys(FORMATS).map((ending) => [kind, ending]))
    // GDAL leaves a feature with no geometry out of a FlatGeobuf file.
    .filter(([kind, ending]) => kind !== "multipoints" || ending !== "fgb");
  const translate = (jobs) =>
    python(
      `from osgeo import gdal
gdal.UseExceptions()
for target, source, options in json.loads(sys.argv[1]): gdal.VectorTranslate(target, source, options=options)`,
      JSON.stringify(
        jobs.map(([target, kind, options]) => [file(target), file(`${kind}.geojson`), options]),
      ),
    );

  beforeAll(() => {
    for (const [kind, shapes] of Object.entries(SHAPES))
      file(`${kind}.geojson`, collection(shapes));
    translate([
      ...cases.map(([kind, ending]) => [`${kind}.${ending}`, kind, FORMATS[ending]]),
      ...["shp", "gpkg", "fgb", "geojson"].flatMap((ending) => [
        [`grid.${ending}`, "polygons", `-t_srs EPSG:27700 ${FORMATS[ending] ?? ""}`],
        [`zm.${ending}`, "lines", `-dim XYZM ${FORMATS[ending] ?? ""}`],
      ]),
      ["latin.shp", "points", ""],
      ["one.shp.zip", "points", ""],
      ["indexed.fgb", "points", ""],
      ...["two.gpkg", "two.shp.zip"].flatMap((name) => [
        [name, "points", "-nln stops"],
        [name, "lines", "-update -nln roads"],
      ]),
      ["book.xlsx", "points", "-nln 2021"],
      ["years.xlsx", "points", "-nln 2011"],
      ["years.xlsx", "lines", "-update -nln 2021"],
    ]);
  });

  test.each(cases)("%s in .%s", async (kind, ending) => {
    const layer = await readLayer(file(`${kind}.${ending}`));
    expectSample(layer, SHAPES[kind]);
  });

  test.each(["shp", "gpkg", "fgb", "geojson"])(
    "the British grid, and heights, in .%s",
    async (ending) => {
      // Within about 5 m, which is what the choice of datum shift leaves open.
      expectSample(await readLayer(file(`grid.${ending}`)), SHAPES.polygons, 4);
      expectSample(await readLayer(file(`zm.${ending}`)), SHAPES.lines);
      const { geometries } = await readLayer(file(`grid.${ending}`), { plane: true });
      expect([geometries.kind, geometries.x[0] > 400_000]).toEqual(["plane", true]);
    },
  );

  test("a shapefile in Latin-1, and a zipped one", async () => {
    expectSample(await readLayer(file("latin.shp")), SHAPES.points);
    expectSample(await readLayer(file("one.shp.zip")), SHAPES.points);
  });

  test("a shapefile with no .prj is on a plane until its system is given", async () => {
    for (const ending of ["shp", "dbf"])
      file(`bare.${ending.toUpperCase()}`, readFileSync(file(`grid.${ending}`)));
    expect((await readLayer(file("bare.SHP"))).geometries.kind).toBe("plane");
    expectSample(await readLayer(file("bare.SHP"), { crs: "27700" }), SHAPES.polygons, 4);
  });

  test("a deleted record of a shapefile is skipped with its shape", async () => {
    const dbf = readFileSync(file("points.dbf"));
    dbf.write("*", dbf.readUInt16LE(8));
    file("deleted.dbf", dbf);
    const { table, geometries } = await readLayer(
      file("deleted.shp", readFileSync(file("points.shp"))),
    );
    expect([table.text(0, 1), [...geometries.y]]).toEqual(["007", [52.7, 52]]);
  });

  test("FlatGeobuf with an index", async () => {
    const { geometries } = await readLayer(file("indexed.fgb"));
    expect([...geometries.y].sort()).toEqual([52, 52.6, 52.7]);
  });

  test.each(["two.gpkg", "two.shp.zip"])(
    "one of several layers in %s must be named",
    async (name) => {
      await expectRefusal(readLayer(file(name)), /"stops".*choose one/);
      await expectRefusal(readLayer(file(`${name}#rails`)), /no "rails"/);
      expectSample(await readLayer(file(`${name}#Roads`)), SHAPES.lines);
    },
  );

  test("a GeoPackage that a GIS has open gives the latest edits and is left alone", async () => {
    const path = file("open/layer.gpkg", readFileSync(file("points.gpkg")));
    python(
      `import os, sqlite3
db = sqlite3.connect(sys.argv[1], isolation_level=None)
for (name,) in db.execute("select name from sqlite_master where type = 'trigger'").fetchall(): db.execute(f'drop trigger "{name}"')
db.execute("pragma journal_mode = wal")
db.execute("update points set people = 5")
os._exit(0)`,
      path,
    );
    chmodSync(path, 0o444);
    const before = readdirSync(file("open"));
    const { table } = await readLayer(path);
    expect([...table.numbers(table.require("people"))]).toEqual([5, 5, 5]);
    expect(readdirSync(file("open"))).toEqual(before);
    rmSync(`${path}-wal`);
    expect((await readLayer(path)).table.numbers(table.require("people"))[0]).toBe(1200);
  });

  test("xlsx, where sheets of like size must be chosen among", async () => {
    for (const name of ["book.xlsx", "years.xlsx#2021"]) {
      const table = await readTable(file(name));
      expect(table.texts(table.require("code"))).toEqual(["E01 Åby", 'say "hi", O\'Neil', "007"]);
      expect([...table.numbers(table.require("share"), { blank: 9 })]).toEqual([0.25, -1.5, 9]);
    }
    await expectRefusal(readTable(file("years.xlsx")), /"2011", "2021"; choose one/);
  });

  test.each([
    "polygons.shp",
    "polygons.gpkg",
    "polygons.fgb",
    "polygons.geojson",
    "one.shp.zip",
    "book.xlsx",
  ])("a truncated %s is refused", async (name) => {
    const bytes = readFileSync(file(name));
    await expectRefusal(
      readLayer(file(`cut/${name}`, bytes.subarray(0, bytes.length * 0.6))),
      /again/,
    );
  });
});

test("a workbook with a cover sheet, a margin, titles, rich text and formulas", async () => {
  const { table, geometries } = await readLayer(fixture("workbook.xlsx"));
  expect(table.ids(table.require("id"))).toEqual(["Åby & Co", "007"]);
  expect([...table.numbers(table.require("people"))]).toEqual([1200, 1234.5]);
  expect([...geometries.x]).toEqual([-0.5, 1.25]);
  expect(table.warnings[0]).toMatch(/"Data" was read, and not "Notes"/);
  await expectRefusal(() => table.numbers(table.require("double")), /#Data, row 5.*formula/);
});

test.each(["wkb-zstd", "geoarrow-snappy"])("GeoParquet from GeoPandas: %s", async (name) => {
  expectSample(await readLayer(fixture(`${name}.parquet`)), SHAPES.polygons, 4);
});

describe("GeoJSON", () => {
  const point = (properties, coordinates = "[1.5, 2]") =>
    `{"type": "Feature", "properties": ${properties}, "geometry": {"type": "Point", "coordinates": ${coordinates}}}`;
  const read = (features, more = "", options = {}) =>
    readLayer(
      file("g.geojson", `{"features": [${features}], ${more} "type": "FeatureCollection"}`),
      options,
    );

  test("keeps ids beyond 2^53, and brackets within text", async () => {
    const { table } = await read(
      point('{"id": 622236750694711295, "name": "]}\\" [1234567890123456789,]"}'),
    );
    expect([table.ids(0), table.text(1, 0)]).toEqual([
      ["622236750694711295"],
      ']}" [1234567890123456789,]',
    ]);
  });

  test("takes a feature's own id, properties that come and go, and NaN", async () => {
    const { table } = await read(
      `${point('{"a": NaN}')}, ${point('{"__proto__": 2}, "id": "x"')},`,
    );
    expect(table.names.map((_, column) => table.texts(column))).toEqual([
      ["", ""],
      ["", "2"],
      ["", "x"],
    ]);
  });

  test("is in degrees whatever system is given, unless it cannot be", async () => {
    const options = { crs: "EPSG:27700" };
    expect((await read(point("{}"), "", options)).geometries.x[0]).toBe(1.5);
    const projected = point("{}", "[651409.903, 313177.27]");
    expect((await read(projected, "", options)).geometries.x[0]).toBeCloseTo(1.716052, 4);
    expect((await read(projected)).geometries.kind).toBe("plane");
  });

  test.each([
    [point("{}", '[1, "n/a"]'), /feature 1.*"n\/a"/],
    [`${point("{}")}, 5, ${point("{}")}`, /line 1.*between features/],
    [`${point("{}")},\n${point("{'a': 1}")}`, /line 2.*not valid JSON/],
    [point("{}", "[".repeat(100) + "]".repeat(100)), /nests more than 64/],
    [point("{}").replace("Point", "Circle"), /feature 1.*"Circle"/],
    [point("{}", "[31.9, 118.6]"), /feature 1.*swapped/],
  ])("refuses %s", (features, pattern) => expectRefusal(read(features), pattern));
});

describe("coordinate columns", () => {
  const read = (text, options = {}) => readLayer(file("c.csv", text), options);

  test("are found under their usual names, and a row may have none", async () => {
    const { geometries } = await read("Latitude,LNG,n\n52,359,1\n,,2\n");
    expect(plainShapes(geometries)).toEqual([
      { type: 1, parts: [[0, -1, 52]] },
      { type: 0, parts: [] },
    ]);
  });

  test.each([
    ["lon,lat\n1,2\n31.9,118.6\n", {}, /row 3.*swapped/],
    ["lon,lat\n451000,313000\n", {}, /row 2.*`crs: /],
    ["x,y\n-0.7,52.6\n", { crs: "EPSG:27700" }, /look like degrees/],
    ["x,y\n45100000,31300000\n", { crs: "EPSG:27700" }, /row 2.*outside/],
    ["x,y\n451000,313000\n", { crs: "EPSG:1" }, /"EPSG:1" .* is unknown/],
    ["lon,lat,n\n1,2,3\n1,2o,3\n", {}, /row 3: column "lat"/],
    ["lat,n\n1,2\n", {}, /no longitude/],
    ['wkt\n"POINT (1 2)"\n"POINT (1"\n', {}, /row 3.*WKT/],
  ])("refuse %j", (text, options, pattern) => expectRefusal(read(text, options), pattern));
});

describeWithShared("published files", () => {
  test.each([
    ["census/LSOA_2011_London_gen_MHW.shp", "LSOA11CD"],
    ["census/helsinki_population_grid_2020.gpkg", "population"],
    ["rutland/rutland-latest-free.shp.zip#gis_osm_landuse_a_free_1", "osm_id"],
  ])("%s reads as GDAL reads it", async (name, column) => {
    const [path, layer = ""] = shared("data", name).split("#");
    const expected = python(
      `from osgeo import gdal, ogr
data = gdal.VectorTranslate("", sys.argv[1], format="Memory", dstSRS="EPSG:4326", layers=sys.argv[3].split())
def rings(shape): return sum(map(rings, shape)) if shape.GetGeometryCount() else 1
print(json.dumps([[str(f[sys.argv[2]]), rings(f.geometry()), *f.geometry().GetEnvelope()] for f in data.GetLayer(0)]))`,
      path,
      column,
      layer,
    );
    const { table, geometries } = await readLayer(shared("data", name));
    const shapes = plainShapes(geometries);
    expect(table.texts(table.require(column))).toEqual(expected.map(([text]) => text));
    expect(shapes.map(({ parts }) => parts.length)).toEqual(expected.map(([, rings]) => rings));
    const gaps = shapes.map(({ parts }, at) => {
      const side = (parity) =>
        Math.min(...parts.flatMap((part) => part.slice(1).filter((_, i) => i % 2 === parity)));
      return Math.hypot(side(0) - expected[at][2], side(1) - expected[at][4]);
    });
    expect(Math.max(...gaps)).toBeLessThan(5e-5);
  });
});

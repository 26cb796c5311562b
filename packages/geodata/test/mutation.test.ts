import { readFileSync } from "node:fs";
import { seededRandom } from "@hierx/graph";
import { beforeAll, expect, test } from "vitest";
import { parseFlatGeobuf } from "../src/formats/flatgeobuf/read.js";
import { parseGeoJson } from "../src/formats/geojson/read.js";
import { readShapefile } from "../src/formats/shapefile/read.js";
import { collectGeometries } from "../src/geometry/stored-layer.js";
import { readWkb } from "../src/geometry/wkb-read.js";
import { readWkt } from "../src/geometry/wkt-read.js";
import { parseTable } from "../src/layers/read-table.js";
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
const ROUNDS = 1500;
const EXTREMES = [0, 1, 0x7fffffff, 0xffffffff, 0x10000000];

function mutated(original, random) {
  const pick = (count) => Math.floor(random() * count);
  let bytes = Buffer.from(original);
  for (let change = pick(3); change >= 0 && bytes.length > 4; change--) {
    const [at, other] = [pick(bytes.length - 4), pick(bytes.length)];
    const kind = pick(6);
    if (kind === 0) bytes = bytes.subarray(0, at);
    else if (kind === 1) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(other)]);
    else if (kind === 2) bytes.writeUInt32LE(EXTREMES[pick(EXTREMES.length)], at);
    else if (kind === 3) bytes[at] = bytes[other];
    else bytes[at] ^= 1 << pick(8);
  }
  return bytes;
}

function readEverything(table) {
  for (const column of table.names.keys()) {
    table.texts(column);
    if (table.isNumeric(column) && !table.numbers(column, { blank: 0 }).every(Number.isFinite)) {
      throw new Error("A number is not finite.");
    }
  }
}

/** Each damaged copy gives a sound result no larger than its bytes can hold, or a one-line refusal. */
async function survives(original, parse, size = original.length) {
  const random = seededRandom(original.length);
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = mutated(original, random);
    try {
      const { table, geometries } = await parse(bytes);
      if (table) readEverything(table);
      if (geometries) {
        const { x, y, firstPart, firstPoint, count } = geometries;
        expect(x.length).toBeLessThanOrEqual(Math.max(size, bytes.length));
        expect([x.every(Number.isFinite), y.every(Number.isFinite)]).toEqual([true, true]);
        expect([firstPoint[firstPart[count]], count]).toEqual([x.length, table?.rowCount ?? 1]);
      }
      outcomes.read++;
    } catch (error) {
      if (error.name !== "InputError" || /[\r\n]/.test(error.message)) throw error;
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0);
}

const one = (read) => (input) => ({
  geometries: collectGeometries(
    1,
    () => "test",
    (builder) => read(input, builder),
  ),
});

test("damaged CSV", () =>
  survives(
    Buffer.from(
      'Title\n\nid;name;n\n;;(m)\n1;"Åby; ""x""\ny";1.200,5\r\n2;b;-3\n3;c;4e2\nTotal;;1\n\nSource: x\n',
    ),
    async (bytes) => ({ table: await parseTable(bytes, "test") }),
  ));

test("damaged GeoJSON", () =>
  survives(Buffer.from(collection(SHAPES.polygons)), (bytes) => parseGeoJson(bytes, "test")));

test("damaged WKT", () =>
  survives(
    Buffer.from(
      "GEOMETRYCOLLECTION (MULTIPOLYGON Z (((0 0 1, 1 0 1, 1 1.5e1 1, 0 0 1)), EMPTY), POLYGON ((0 0, 2 0, 2 2)))",
    ),
    (bytes) => one(readWkt)(bytes.toString()),
  ));

test("damaged xlsx", () =>
  survives(readFileSync(new URL("./fixtures/workbook.xlsx", import.meta.url)), async (bytes) => {
    await parseTable(bytes, "test");
    return {};
  }));

test("the limits on nesting and on counts hold", async () => {
  const nested = Buffer.from("010700000001000000".repeat(100_000), "hex");
  await expectRefusal(() => one(readWkb)(nested), /nest more than 8/);
  await expectRefusal(
    () => one(readWkt)("GEOMETRYCOLLECTION(".repeat(100_000)),
    /nest more than 8/,
  );
  await expectRefusal(() => one(readWkb)(Buffer.from("0102000000ffffffff", "hex")), /cut short/);
  await expectRefusal(
    () => one(readWkb)(Buffer.from("010800000000000000", "hex")),
    /CONVERT_TO_LINEAR/,
  );
  await expectRefusal(parseTable(Buffer.from("a,".repeat(20_000)), "test"), /16384 columns/);
});

describeWithGdal("files from GDAL", () => {
  const shapes = [SHAPES.points[1], SHAPES.multipoints[0], SHAPES.lines[1], SHAPES.polygons[1]];
  let encodings = [];
  beforeAll(() => {
    encodings = python(
      `from osgeo import gdal, ogr
for ending in ("shp", "fgb"): gdal.VectorTranslate(sys.argv[1].replace("geojson", ending), sys.argv[1])
def encode(shape, z, m):
    shape = ogr.CreateGeometryFromJson(json.dumps(shape))
    shape.Set3D(z)
    shape.SetMeasured(m)
    return [shape.ExportToIsoWkt(), shape.ExportToIsoWkb(ogr.wkbNDR).hex(), shape.ExportToWkb(ogr.wkbXDR).hex()]
print(json.dumps([[encode(shape, z, m) for z in (0, 1) for m in (0, 1)] for shape in json.loads(sys.argv[2])]))`,
      file("a.geojson", collection(SHAPES.polygons)),
      JSON.stringify(shapes),
    );
  });

  test("WKT and WKB in either byte order, with heights and measures, give the same shapes", () => {
    for (const [at, forms] of encodings.entries()) {
      for (const [wkt, ...wkbs] of forms) {
        const read = [
          one(readWkt)(wkt),
          ...wkbs.map((hex) => one(readWkb)(Buffer.from(hex, "hex"))),
        ];
        for (const { geometries } of read)
          expect(plainShapes(geometries)).toEqual(expectedShapes([shapes[at]]));
      }
    }
  });

  test.each([1, 2, 3])("damaged WKB %i", (at) =>
    survives(Buffer.from(encodings[at][at][1], "hex"), one(readWkb)),
  );

  test("damaged FlatGeobuf", () =>
    survives(readFileSync(file("a.fgb")), (bytes) => parseFlatGeobuf(bytes, "test")));

  test.each([".shp", ".shx", ".dbf"])("a shapefile with a damaged %s", (damaged) => {
    const files = Object.fromEntries(
      [".shp", ".shx", ".dbf"].map((ending) => [ending, readFileSync(file(`a${ending}`))]),
    );
    const parse = (bytes) => {
      const changed = { ...files, [damaged]: bytes };
      return readShapefile(changed[".shp"], "test", async (ending) => changed[ending]);
    };
    return survives(files[damaged], parse, files[".shp"].length);
  });
});

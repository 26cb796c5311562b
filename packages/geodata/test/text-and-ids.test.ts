import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readLayer } from "../src/layers/read.js";
import { collection, describeWithGdal, expectRefusal, python, SHAPES, scratch } from "./support.js";

const file = scratch();
const idsOf = ({ table }, name) => Array.from(table.ids(table.require(name)), String);

// Written by DuckDB, whose version 2 files pack integers as differences.
test("Parquet's decimals and unsigned integers keep every digit", async () => {
  const { table } = await readLayer(
    fileURLToPath(new URL("fixtures/exact-numbers.parquet", import.meta.url)),
  );
  expect(
    Object.fromEntries(table.names.map((name, column) => [name, table.texts(column)])),
  ).toEqual({
    u32: ["4100000000", "7", "3000000001"],
    i32: ["-2000000000", "2000000000", "-2100000000"],
    u64: ["18446744073709551615", "5", ""],
    d20: ["622236750694711295", "-9007199254740993", ""],
    d38: ["530330001001001", "1", "0"],
    d18: ["123456789012345678", "2", "3"],
    d6: ["12.35", "-0.07", ""],
    d30: ["-0.1", "3", "1.5"],
  });
});

test("an id that was stored as a float and lost digits is refused", async () => {
  const text = collection(SHAPES.points.slice(0, 1), [{ id: 0 }]).replace(
    '"id":0',
    '"id":6.222367506947113e17',
  );
  const layer = await readLayer(file("float.geojson", text));
  await expectRefusal(() => idsOf(layer, "id"), /feature 1.*stored as a float/);
});

test.each(["a.geojsonseq", "a.geojsons", "a.txt"])(
  "%s with record separators is GeoJSON",
  async (name) => {
    const { features } = JSON.parse(collection(SHAPES.points));
    const layer = await readLayer(
      file(name, features.map((each) => `\x1e${JSON.stringify(each)}\n`).join("")),
    );
    expect([layer.geometries.count, idsOf(layer, "people")]).toEqual([3, ["1200", "0", "31"]]);
  },
);

test.each([
  ["grid.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n"],
  ["grid.vrt", '<VRTDataset rasterXSize="2" rasterYSize="1"></VRTDataset>'],
])("%s is refused as the raster that it is", (name, text) =>
  expectRefusal(
    readLayer(file(name, text)),
    /raster in a format that cannot be read.*gdal_translate/,
  ),
);

describeWithGdal("as GDAL reads them", () => {
  test("the text of a shapefile, under every language byte and usual .cpg", async () => {
    const made = python(
      `import shutil
from osgeo import gdal, ogr
gdal.PushErrorHandler("CPLQuietErrorHandler")
folder = sys.argv[1]
data = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(f"{folder}/plain.shp")
layer = data.CreateLayer("plain", geom_type=ogr.wkbPoint)
layer.CreateField(ogr.FieldDefn("name"))
feature = ogr.Feature(layer.GetLayerDefn())
feature.SetField("name", "a??b??z")
feature.SetGeometry(ogr.CreateGeometryFromWkt("POINT (1 2)"))
layer.CreateFeature(feature)
data = None
def make(name, language, cpg=None):
    for ending in ("shp", "shx"): shutil.copy(f"{folder}/plain.{ending}", f"{folder}/{name}.{ending}")
    dbf = bytearray(open(f"{folder}/plain.dbf", "rb").read().replace(b"??b??", bytes([0xC4, 0xE4, 0x62, 0xC1, 0xE9])))
    dbf[29] = language
    open(f"{folder}/{name}.dbf", "wb").write(dbf)
    if cpg: open(f"{folder}/{name}.cpg", "w").write(cpg)
    data = ogr.Open(f"{folder}/{name}.shp")
    layer = data.GetLayer(0)
    text = layer.GetNextFeature().GetField(0)
    is_known = layer.GetMetadataItem("SOURCE_ENCODING", "SHAPEFILE") and layer.TestCapability(ogr.OLCStringsAsUTF8)
    return [name, text] if is_known and isinstance(text, str) else None
pages = "1250 1251 1252 874 866 437 88591 88592 8859-5 885915 ISO-8859-7 CP1253 GBK Big5 KOI8-R EUC-KR".split()
found = [make(f"byte{byte}", byte) for byte in range(1, 256)] + [make(page, 87, page) for page in pages]
print(json.dumps([each for each in found if each]))`,
      file(""),
    );
    expect(made.length).toBeGreaterThan(60);
    const read = [];
    for (const [name] of made)
      read.push([name, idsOf(await readLayer(file(`${name}.shp`)), "name")[0]]);
    expect(read).toEqual(made);

    file("byte1.cpg", "Mazovia");
    const dbf = readFileSync(file("byte1.dbf"));
    file("byte1.dbf", dbf.fill(0, 29, 30));
    const unknown = await readLayer(file("byte1.shp"));
    expect(unknown.table.warnings.join()).toMatch(/"Mazovia", which is not known/);
    await expectRefusal(() => idsOf(unknown, "name"), /unknown encoding/);
  });

  test("a GeoPackage whose code is newer than our list, by its own definition", async () => {
    python(
      `import sqlite3
from osgeo import gdal
gdal.VectorTranslate(sys.argv[2], sys.argv[1], dstSRS="EPSG:32630")
with sqlite3.connect(sys.argv[2]) as db: db.execute("update gpkg_spatial_ref_sys set organization_coordsys_id = 19999 where srs_id = 32630")`,
      file("points.geojson", collection(SHAPES.points)),
      file("new.gpkg"),
    );
    const { geometries } = await readLayer(file("new.gpkg"));
    expect(Math.hypot(geometries.x[0] + 0.7, geometries.y[0] - 52.6)).toBeLessThan(1e-7);
  });
});

import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { describeWithShared, shared } from "../../../test/support/shared.js";
import { readRaster } from "../src/raster/read.js";
import { describeWithGdal, expectRefusal, metres, python, scratch } from "./support.js";

const file = scratch();
const sum = (values) => values.reduce((total, value) => total + value, 0);
describeWithGdal("GDAL agrees", () => {
  const RASTERS = {
    "degrees, float32 with a rounded marker": {
      srs: "EPSG:4326",
      at: [-1, 0.01, 0, 53, 0, -0.01],
      type: "Float32",
      noData: -3.402823e38,
    },
    "a code, in compressed tiles": {
      srs: "EPSG:27700",
      create: ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16", "COMPRESS=DEFLATE", "PREDICTOR=2"],
    },
    "Mollweide, BigTIFF": { srs: "ESRI:54009", create: ["BIGTIFF=YES", "COMPRESS=LZW"] },
    "zstd, big-endian": { srs: "EPSG:3035", create: ["COMPRESS=ZSTD", "ENDIANNESS=BIG"] },
    "its own projection, in feet": {
      srs: "+proj=lcc +lat_0=40 +lon_0=-80 +lat_1=41 +lat_2=43 +x_0=300000 +datum=NAD83 +units=us-ft",
    },
    "its own equal-area projection": { srs: "+proj=laea +lat_0=50 +lon_0=5 +ellps=GRS80" },
    "its own zone and datum": { srs: "+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121" },
    "turned, with values at points": {
      srs: "EPSG:32630",
      at: [450_000, 80, 60, 5_800_000, 60, -80],
      point: true,
    },
    "scaled and sparse": {
      srs: "EPSG:32630",
      scale: 0.5,
      create: ["SPARSE_OK=YES", "BLOCKYSIZE=4"],
    },
  };
  let truth = [];
  beforeAll(() => {
    truth = python(
      `import numpy
from osgeo import gdal, osr
def make(path, srs, at=(450000, 100, 0, 320000, 0, -100), type="Int16", noData=-200, create=(), point=False, scale=1):
    cells = numpy.arange(30 * 40.0).reshape(30, 40) % 97
    cells[4:8] = noData
    data = gdal.GetDriverByName("GTiff").Create(path, 40, 30, 1, gdal.GetDataTypeByName(type), list(create))
    own, wgs84 = osr.SpatialReference(), osr.SpatialReference()
    for system, text in ((own, srs), (wgs84, "EPSG:4326")):
        system.SetFromUserInput(text)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    data.SetSpatialRef(own)
    data.SetGeoTransform(at)
    if point: data.SetMetadataItem("AREA_OR_POINT", "Point")
    band = data.GetRasterBand(1)
    band.SetNoDataValue(noData)
    band.SetScale(scale)
    band.SetDescription("people")
    band.WriteArray(cells)
    place = osr.CoordinateTransformation(own, wgs84).TransformPoint(*gdal.ApplyGeoTransform(at, 20.5, 12.5))
    return {"total": cells[cells != noData].sum() * scale, "place": place[:2], "value": cells[12, 20] * scale}
print(json.dumps([make(f"{sys.argv[1]}/{at}.tif", **each) for at, each in enumerate(json.loads(sys.argv[2]))]))`,
      file(""),
      JSON.stringify(Object.values(RASTERS)),
    );
  });

  test.each(Object.keys(RASTERS).map((name, at) => [name, at]))(
    "on a raster: %s",
    async (_, at) => {
      const { total, place, value } = truth[at];
      const whole = await readRaster(file(`${at}.tif`));
      const [{ name, values }] = whole.bands;
      expect([name, sum(values), values[12 * 40 + 20], whole.warnings()]).toEqual([
        "people",
        total,
        value,
        [],
      ]);
      expect(metres(whole.locate(20.5, 12.5), place)).toBeLessThan(3);

      const part = await readRaster(file(`${at}.tif`), { within: [...place, ...place] });
      expect([part.width, part.height, part.bands[0].values[4]]).toEqual([3, 3, value]);
      expect(part.locate(1.5, 1.5)).toEqual(whole.locate(20.5, 12.5));
      expect(sum(part.bands[0].values) + part.bands[0].outside).toBe(total);
      const away = await readRaster(file(`${at}.tif`), { within: [100, -40, 101, -39] });
      expect([away.width, away.bands[0].outside]).toEqual([0, total]);
    },
  );

  test("and a truncated or foreign raster is refused", async () => {
    const bytes = readFileSync(file("0.tif"));
    await expectRefusal(
      readRaster(file("cut.tif", bytes.subarray(0, bytes.length - 900))),
      /truncated|damaged/,
    );
    // The first tag claims four billion values.
    bytes.writeUInt32LE(0xffffffff, bytes.readUInt32LE(4) + 6);
    await expectRefusal(readRaster(file("claim.tif", bytes)), /damaged/);
    await expectRefusal(readRaster(file("text.tif", "hello")), /not a TIFF/);
  });
});

describeWithShared("published rasters", () => {
  test.each(["ghs-pop-belgium.tif", "gpw-v411-2020-count-sao-miguel.tif"])(
    "%s has GDAL's total",
    async (name) => {
      const path = shared("data/census", name);
      const [total, centre] = python(
        `from osgeo import gdal
data = gdal.Open(sys.argv[1])
cells = data.ReadAsArray().astype(float)
place = gdal.Transformer(data, None, ["DST_SRS=EPSG:4326"]).TransformPoint(0, 10.5, 20.5)[1]
print(json.dumps([cells[cells > 0].sum(), place[:2]]))`,
        path,
      );
      const raster = await readRaster(path);
      expect(sum(raster.bands[0].values)).toBeCloseTo(total, 3);
      expect(metres(raster.locate(10.5, 20.5), centre)).toBeLessThan(1);
    },
  );
});

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { describeWith } from "../../../test/support/shared.js";

/** A folder that lasts for one test file. `file(name)` is a path in it, written if given content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content = undefined) => {
    const path = join(folder, name);
    if (content !== undefined) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    return path;
  };
}

export const run = (command, ...args) =>
  execFileSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" });

/** Runs a script with GDAL's Python bindings, which come with gdal-bin, and parses what it prints. */
export const python = (script, ...args) =>
  JSON.parse(run("/usr/bin/python3", "-c", `import json, sys\n${script}`, ...args) || "null");

const hasGdal = spawnSync("ogrinfo", ["--version"]).status === 0;
export const describeWithGdal = (name, body) =>
  describeWith("GDAL (gdal-bin)", hasGdal, name, body);

/** Expects an `InputError` of one line that matches. */
export async function expectRefusal(work, pattern) {
  const error = await Promise.resolve()
    .then(() => (typeof work === "function" ? work() : work))
    .then(
      () => new Error("It was accepted."),
      (thrown) => thrown,
    );
  expect(`${error.name}: ${error.message}`).toMatch(/^InputError: .*\.$/);
  expect(error.message).toMatch(pattern);
}

/** Geometries as plain lists: per feature its type and its parts, each `[isHole, x, y, x, y, ...]`. */
export function plainShapes({ count, types, firstPart, firstPoint, hole, x, y }) {
  return Array.from({ length: count }, (_, feature) => {
    const parts = [];
    for (let part = firstPart[feature]; part < firstPart[feature + 1]; part++) {
      const points = [...x.subarray(firstPoint[part], firstPoint[part + 1])];
      parts.push([hole[part], ...points.flatMap((east, at) => [east, y[firstPoint[part] + at]])]);
    }
    return { type: types[feature], parts };
  });
}

const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];

/** Made-up geometries near Oakham, wound as GeoJSON asks. */
export const SHAPES = {
  points: [
    { type: "Point", coordinates: [-0.7, 52.6] },
    { type: "Point", coordinates: [-0.654321987654321, 52.7] },
    { type: "Point", coordinates: [0, 52] },
  ],
  multipoints: [
    {
      type: "MultiPoint",
      coordinates: [
        [-0.7, 52.6],
        [-0.6, 52.5],
      ],
    },
    { type: "MultiPoint", coordinates: [[-0.5, 52.4]] },
    null,
  ],
  lines: [
    {
      type: "LineString",
      coordinates: [
        [-0.7, 52.6],
        [-0.6, 52.65],
        [-0.5, 52.6],
      ],
    },
    {
      type: "MultiLineString",
      coordinates: [
        [
          [0, 52],
          [0.5, 52.5],
        ],
        [
          [1, 52],
          [1, 53],
          [1.5, 53],
        ],
      ],
    },
    {
      type: "LineString",
      coordinates: [
        [-1, 52],
        [-1, 53],
      ],
    },
  ],
  polygons: [
    {
      type: "Polygon",
      coordinates: [square(-1, 52, 0.5), square(-0.875, 52.125, 0.125).reverse()],
    },
    {
      type: "MultiPolygon",
      coordinates: [
        [square(0, 52, 0.25)],
        [square(0.5, 52, 1), square(0.75, 52.25, 0.5).reverse()],
        [square(0.875, 52.375, 0.25), square(0.9375, 52.4375, 0.125).reverse()],
      ],
    },
    { type: "Polygon", coordinates: [square(-2, 52, 0.25)] },
  ],
};

const PROPERTIES = [
  { code: "E01 Åby", people: 1200, share: 0.25, big: 2 ** 40 + 1 },
  { code: 'say "hi", O\'Neil', people: 0, share: -1.5, big: 1 },
  { code: "007", people: 31, share: null, big: -5 },
];

export const collection = (geometries, properties = PROPERTIES) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: geometries.map((geometry, at) => ({
      type: "Feature",
      properties: properties[at],
      geometry,
    })),
  });

/** What `plainShapes` should give for GeoJSON geometries. */
export const expectedShapes = (geometries) =>
  geometries.map((geometry) => {
    if (!geometry) return { type: 0, parts: [] };
    const type = ["Point", "LineString", "Polygon"].indexOf(geometry.type.replace("Multi", "")) + 1;
    const members = geometry.type.startsWith("Multi")
      ? geometry.coordinates
      : [geometry.coordinates];
    const parts = members.flatMap((member) =>
      type === 3 ? member.map((ring, at) => [at ? 1 : 0, ...ring.flat()]) : [[0, ...member.flat()]],
    );
    return { type, parts };
  });

/** The features of each file, as GDAL reads them. */
export const dump = (...paths) =>
  python(
    `from osgeo import ogr
ogr.UseExceptions()
def dump(path):
    data = ogr.Open(path)
    shape = lambda f: f.geometry() and json.loads(f.geometry().ExportToJson(["COORDINATE_PRECISION=15"]))
    return [{"fields": f.items(), "shape": shape(f)} for f in data.GetLayer(0)]
print(json.dumps([dump(path) for path in sys.argv[1:]]))`,
    ...paths,
  );

export const metres = ([lon, lat], [otherLon, otherLat]) =>
  111_320 *
  Math.hypot(
    (((lon - otherLon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180),
    lat - otherLat,
  );

import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { expectRefusal, scratch } from "../../geodata/test/support.js";
import { openModel } from "../src/index.js";

const file = scratch();
file("street/nodes.csv", "id,lon,lat\na,10,50\nb,10,50.01\nc,10,50.02\n");
file("street/edges.csv", "from,to,seconds\na,b,600\nb,c,600\n");
const model = await openModel(file("street"), { workers: 1 });
afterAll(() => model.close());

const path = file("jobs.csv", "lon,lat,jobs\n10,50,3\n10,50.02,4\n");
const rows = [
  { lon: 10, lat: 50, jobs: 3 },
  { lon: 10, lat: 50.02, jobs: 4 },
];
const features = rows.map(({ lon, lat, jobs }) => ({
  type: "Feature",
  properties: { jobs },
  geometry: { type: "Point", coordinates: [lon, lat] },
}));
const placed = async (options) => [...(await model.place(options)).columns[0].values];

test.each(
  Object.entries({
    "a path": path,
    "a file URL": pathToFileURL(path),
    "{ file }": { file: path },
    rows,
    columns: { lon: Float64Array.of(10, 10), lat: [50, 50.02], jobs: Int32Array.of(3, 4) },
    GeoJSON: { type: "FeatureCollection", features },
    features,
    "{ points } with settings": {
      points: rows.map(({ lon, lat, jobs }) => ({ p: lon, q: lat, jobs })),
      coordinateColumns: ["p", "q"],
    },
  }),
)("activity and origins may be %s", async (_, source) => {
  expect(await placed({ activity: source, columns: ["jobs"] })).toEqual([3, 0, 4]);
  const columns = [{ name: "jobs", activity: source }];
  const result = await model.access({ columns, origins: source, decay: "step:cutoff=5min" });
  expect([...result.table().columns[0].values]).toEqual([3, 4]);
});

test("two lists of points in one call stay apart", async () => {
  const columns = [{ name: "jobs", activity: rows }, { activity: [[10, 50.01]] }];
  const { columns: both } = await model.place({ columns });
  expect(both.map(({ name, values }) => [name, ...values])).toEqual([
    ["jobs", 3, 0, 4],
    ["count", 0, 1, 0],
  ]);
});

test("places with no amount count one each", async () => {
  const activity = file("schools.csv", "name,lon,lat\nA,10,50\nB,10,50\n");
  expect(await placed({ activity })).toEqual([2, 0, 0]);
  const { fields } = await model.access({ activity, decay: "step:cutoff=10min" });
  expect([fields[0].name, ...fields[0].values]).toEqual(["count", 2, 2, 0]);
  const nearest = await model.access({ activity: rows, measure: "nearest" });
  expect([...nearest.fields[0].values]).toEqual([0, 600, 0]);
});

test.each([
  [{ activity: 7, columns: ["jobs"] }, /`activity` must be a path.* 7/],
  [{ activity: { path }, columns: ["jobs"] }, /got an object with path/],
  [{ activity: { file: path, points: rows } }, /both a file and points/],
  [{ activity: { file: path, areas: 3 } }, /areas` must be/],
  [{ activity: { file: path, crs: 27700 } }, /crs` must be/],
  [{ activity: { file: path, coordinateColumns: "lon,lat" } }, /two names/],
  [{ activity: { points: 5 } }, /must be a list of points/],
  [{ activity: [] }, /has no rows/],
  [{ activity: [10, 50] }, /row 1: found "10"/],
  [{ activity: [rows[0], null], columns: ["jobs"] }, /row 2: found "null"/],
  [{ activity: [{ ...rows[0], jobs: "many" }], columns: ["jobs"] }, /row 1.*"many"/],
  [{ activity: { lon: [10], lat: [50, 51] } }, /"lat" is not a list of one value/],
  [{ activity: rows }, /which columns.*"jobs"/],
  [{ activity: path, columns: "jobs" }, /must be a list.*"jobs"/],
  [{ columns: [null] }, /must be a name.*null/],
  [{ columns: [{ name: "n" }] }, /got an object with name/],
  [{ columns: [{ values: [1, 2, 3] }] }, /got an object with values/],
  [{ columns: [{ name: "n", values: 3 }] }, /must be a list of numbers/],
  [{ columns: [{ name: "n", values: [1, "two", 3] }] }, /must be a list of numbers/],
  [{}, /Name the activity/],
])("%j is refused in words", (options, pattern) => expectRefusal(model.place(options), pattern));

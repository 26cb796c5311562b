import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { createGraph, shortestCosts } from "@hierx/graph";
import { buildModel } from "@hierx/model";
import { startServer } from "@hierx/server";
import { VectorTile } from "@mapbox/vector-tile";
import { Validator } from "@seriousme/openapi-schema-validator";
import { PbfReader } from "pbf";
import { afterAll, describe, expect, test } from "vitest";
import {
  networkOf,
  slippy,
  temporaryFolder,
  town,
} from "../../../packages/map/test/support/networks.js";
import { connect, difference } from "./support/client.js";

const folder = temporaryFolder();
const { network, bridges } = town();
const { x, y } = network.coordinates;
const [population] = network.columns;
const decay = "exponential:scale=120";
const base = { activity: "population", decay, check: 0 };
const closure = [{ action: "close", edge: bridges[0] }];
const model = await buildModel(network, { workers: 2 });
const server = await startServer(model, { port: 0 });
const api = await connect(server.url);

afterAll(async () => {
  await server.close();
  await model.close();
});

const field = async (settings = {}) => (await api.post("fields", { ...base, ...settings })).json;

async function withServer(source, options, use) {
  const own = await buildModel(source, { workers: 1, ...options });
  const started = await startServer(own, { port: 0 });
  await use(await connect(started.url)).finally(() => started.close().then(() => own.close()));
}

test("the OpenAPI document is valid", async () => {
  expect(await new Validator().validate(structuredClone(api.document))).toEqual({ valid: true });
});

test("the model is described with its activities", async () => {
  const { json } = await api.call("model");
  expect(json).toMatchObject({ nodes: network.nodeCount, costUnit: "seconds", method: "adaptive" });
  expect(json.activities.map(({ id }) => id)).toEqual(["population", "jobs"]);
  expect((await api.call("health")).json.status).toBe("ok");
});

test("a decay's curve follows its formula until it has nearly gone", async () => {
  const { json } = await api.call("decay?spec=exponential:halfLife=2min");
  for (const [cost, weight] of json.curve) expect(weight).toBeCloseTo(0.5 ** (cost / 120), 12);
  expect(json.curve.at(-1)[1]).toBeLessThan(0.03);
});

test("a field is the sum over exact shortest paths, within its stated accuracy", async () => {
  const described = await field({ check: 32 });
  const values = await api.values(described);
  const graph = createGraph({ nodeCount: network.nodeCount, ...network.edges });
  const origins = [...values.keys()].filter((node) => node % 20 === 0);
  const exact = origins.map((origin) =>
    shortestCosts(graph, origin).reduce(
      (sum, c, j) => sum + Math.exp(-c / 120) * population.values[j],
      0,
    ),
  );
  expect(
    difference(
      origins.map((node) => values[node]),
      exact,
    ),
  ).toBeLessThan(0.03);
  expect(described.error).toMatchObject({ samples: 32 });
  expect((await api.call(`fields/${described.id}`)).json).toEqual(described);
});

test("JSON, binary, CSV, points and tiles all hold the library's values", async () => {
  const result = await model.access({ columns: ["population"], decay, check: 0 });
  const [{ values }] = result.fields;
  const { id } = await field();
  expect(await api.values({ id })).toEqual(values);
  expect((await api.call(`fields/${id}/values.json`)).json).toEqual({
    ids: [...network.ids],
    columns: [{ name: "population", values: [...values] }],
  });
  await result.write(join(folder, "own.csv"));
  const csv = await api.call(`fields/${id}/values.csv`);
  expect(String(csv.bytes)).toBe(readFileSync(join(folder, "own.csv"), "utf8"));

  const { json: place } = await api.call(`fields/${id}/point?x=${x[40]}&y=${y[40]}`);
  expect(place).toMatchObject({ node: network.ids[40], values: { population: values[40] } });
  expect(place.distance).toBeLessThan(0.01);
  expect((await api.call(`edges/${place.edge.edge}`)).json).toEqual(place.edge);
  const [from, to] = [network.edges.from, network.edges.to].map((end) => end[place.edge.edge]);
  expect(place.edge.line[1]).toEqual([expect.closeTo(x[to], 7), expect.closeTo(y[to], 7)]);

  const tile = `fields/${id}/tiles/14/${slippy(x[40], y[40], 14).map(Math.floor).join("/")}`;
  const plain = await api.call(`${tile}.mvt`);
  const zipped = await api.call(`${tile}.mvt`, { headers: { "Accept-Encoding": "gzip" } });
  expect(gunzipSync(zipped.bytes)).toEqual(plain.bytes);
  const { streets } = new VectorTile(new PbfReader(plain.bytes)).layers;
  const all = Array.from({ length: streets.length }, (_, index) => streets.feature(index));
  const { value } = all.find((feature) => feature.id === place.edge.edge).properties;
  expect((2 * value) / (values[from] + values[to])).toBeCloseTo(1, 6);
  expect((await api.call(`${tile}.png?density=2`)).bytes.readUInt32BE(16)).toBe(1024);
  expect((await api.call(`${tile}.png`)).bytes.readUInt32BE(16)).toBe(512);
  expect((await api.call(`fields/${id}/tiles/14/0/0.mvt`)).status).toBe(204);
});

test.each([
  ["values.geojson", /^\{/],
  ["values.gpkg", /^SQLite/],
  ["values.fgb", /^fgb/],
  ["values.parquet", /^PAR1/],
  ["map.png", /^.PNG/],
  ["map.html", /^<!doctype/],
  ["map.pmtiles", /^PMTiles/],
])("%s downloads in its format", async (file, start) => {
  const { bytes, headers } = await api.call(`fields/${(await field()).id}/${file}`);
  expect(bytes.toString("latin1", 0, 20)).toMatch(start);
  expect(headers["content-disposition"]).toContain("attachment");
});

test("every input has its own field, and the same inputs share one", async () => {
  const competing = { measure: "availability", demand: "jobs" };
  const variants = [
    {},
    { activity: "jobs" },
    { decay: "exponential:scale=121" },
    { decay: { name: "table", costs: [0, 200], weights: [1, 0] } },
    { decay: { name: "table", costs: [0, 200], weights: [1, 0.5] } },
    { selfInteraction: false },
    { evaluation: "stored" },
    { evaluation: "stored", calibrate: true, check: 8 },
    { measure: "nearest", activity: "jobs" },
    { measure: "2sfca", demand: "population" },
    { measure: "2sfca", demand: "jobs" },
    competing,
    { ...competing, demandExponent: 2 },
    { measure: "doubly", demand: "jobs", rescale: true },
  ];
  const answers = new Set();
  for (const variant of variants) answers.add(String(await api.values(await field(variant))));
  expect(answers.size).toBe(variants.length);
  expect((await field({ decay: "exponential:scale=2min" })).id).toBe((await field()).id);
});

test("a field says how it was evaluated, and is called exact only if it is", async () => {
  expect(await field({ check: 2 })).toMatchObject({ evaluation: "exact", error: { exact: true } });
  const { evaluation, error } = await field({ evaluation: "stored", check: 8 });
  expect([evaluation, error.exact]).toEqual(["stored", undefined]);
  expect(error.intervals.rmse[1]).toBeGreaterThan(0);
  const changes = [{ action: "close", edge: 3 }];
  const request = {
    activity: "jobs",
    decay: "step:cutoff=60",
    measure: "2sfca",
    demand: "population",
  };
  const { json } = await api.post("scenarios", { ...request, changes, evaluation: "stored" });
  expect(json.error.of).toMatch(/supply within reach, not in 2sfca/);
});

describe("an upload", () => {
  const csv = `Name;Lon;Lat;Beds;Höhe\nA;${x[5]};${y[5]};10;-3\nB;${x[90]};${y[90]};30;4\nFar;10.4;50;2;1\n`;

  test("gives the field that its file gives, and says what was left out", async () => {
    const { json } = await api.upload("name=beds.csv", "text/csv", csv);
    expect(json.activities).toMatchObject([
      { name: "Beds", input: 42, assigned: expect.closeTo(40) },
    ]);
    expect(json.warnings.join()).toMatch(/Höhe/);
    expect(json.warnings.join()).not.toMatch(/hierx-server-/);
    const file = join(folder, "beds.csv");
    writeFileSync(file, csv);
    const own = await model.access({ columns: ["Beds"], activity: { file }, decay, check: 0 });
    const values = await api.values(await field({ activity: json.activities[0].id }));
    expect(values).toEqual(own.fields[0].values);
    expect(JSON.stringify((await api.call("model")).json)).not.toContain("Beds");
  });

  test("under a stored name or an earlier one replaces neither", async () => {
    const stored = await api.values(await field());
    const results = [];
    for (const factor of [2, 3]) {
      const body = Buffer.from(population.values.map((value) => factor * value).buffer);
      const { json } = await api.upload("name=population", "application/octet-stream", body);
      results.push(await api.values(await field({ activity: json.activities[0].id })));
    }
    expect(
      difference(
        results[0],
        stored.map((value) => 2 * value),
      ),
    ).toBeLessThan(1e-5);
    expect(
      difference(
        results[1],
        stored.map((value) => 3 * value),
      ),
    ).toBeLessThan(1e-5);
  });

  test("may be GeoJSON, with its columns named", async () => {
    const geometry = { type: "Point", coordinates: [x[5], y[5]] };
    const features = [{ type: "Feature", geometry, properties: { a: 1, b: 2, c: 3 } }];
    const body = JSON.stringify({ type: "FeatureCollection", features });
    const { json } = await api.upload("column=c&column=a", "application/geo+json", body);
    expect(json.activities.map(({ name, input }) => [name, input])).toEqual([
      ["c", 3],
      ["a", 1],
    ]);
  });

  test("may be a plain list of places, which count one each", async () => {
    const body = `name,stop_lon,stop_lat\nA,${x[5]},${y[5]}\nB,${x[9]},${y[9]}\n`;
    const { json } = await api.upload("", "text/csv", body);
    expect(json.activities.map(({ name, input }) => [name, input])).toEqual([["count", 2]]);
  });

  test.each([
    ["text/csv", "name,kind\nA,school\n", /^mine\.csv has no coordinates/],
    ["text/csv", "lon,lat,jobs\n50,10,1\n", /mine\.csv/],
    ["text/csv", "", /mine\.csv/],
    ["application/geo+json", "{", /mine\.csv/],
    ["application/octet-stream", "1234", /float64 for each node/],
    ["application/octet-stream", Buffer.alloc(8 * network.nodeCount, 255), /Value 1 .* NaN/],
  ])(
    "of bad %s, case %#, is refused under the client's name for it",
    async (type, body, message) => {
      const { status, json } = await api.upload("name=mine.csv", type, body);
      expect([status, json.error.message]).toEqual([400, expect.stringMatching(message)]);
      expect(json.error.message).not.toContain("hierx-server-");
    },
  );
});

describe("a scenario", () => {
  test("is the library's, with its new nodes in every format", async () => {
    const line = [bridges[0], bridges[1]].map((edge) => {
      const [a, b] = [network.edges.from[edge], network.edges.to[edge]];
      return [(x[a] + 2 * x[b]) / 3 + 0.002, (y[a] + 2 * y[b]) / 3 + 0.002];
    });
    const changes = [...closure, { action: "add", line, speed: 90 }];
    const { json } = await api.post("scenarios", { ...base, changes });
    const own = await model.scenario({ changes, column: "population", decay, check: 0 });
    await own.model.close();
    expect(json.nodes).toBeGreaterThan(network.nodeCount);
    expect(json.impact).toEqual(own.impact);
    expect([...(await api.values(json))]).toEqual([...own.before, ...own.after, ...own.change]);
    const { ids } = (await api.call(`fields/${json.id}/values.json`)).json;
    expect(ids).toEqual([...own.model.network.ids]);
    await own.write(join(folder, "scenario.csv"));
    const csv = await api.call(`fields/${json.id}/values.csv`);
    expect(String(csv.bytes)).toBe(readFileSync(join(folder, "scenario.csv"), "utf8"));
  });

  test("shows in no other client's result, however their requests interleave", async () => {
    const settings = { ...base, decay: "gaussian:sigma=200" };
    const { fields } = await model.access({
      ...settings,
      activity: undefined,
      columns: ["population"],
    });
    const [first, plain, second] = await Promise.all([
      api.post("scenarios", { ...settings, changes: closure }),
      api.post("fields", settings),
      api.post("scenarios", { ...settings, changes: [{ action: "close", edge: bridges[1] }] }),
    ]);
    const [a, b, c] = await Promise.all([first, plain, second].map(({ json }) => api.values(json)));
    expect(b).toEqual(fields[0].values);
    expect(a.subarray(0, b.length)).toEqual(b);
    expect(c.subarray(0, b.length)).toEqual(b);
    expect(a).not.toEqual(c);
  });

  test("as a job ends in its field, or in the sentence that refuses it", async () => {
    const outcome = async (changes) => {
      const { status, headers } = await api.post("scenarios?async=true", { ...base, changes });
      expect(status).toBe(202);
      return (await api.call(`${headers.location.replace("/v1/", "")}?wait=60`)).json;
    };
    const done = await outcome(closure);
    expect(done).toMatchObject({ status: "done", field: { scale: { kind: "diverging" } } });
    expect((await api.call(`jobs/${done.id}`, { method: "DELETE" })).json).toEqual(done);
    expect(await outcome([{ action: "close", from: 1, to: 2 }])).toMatchObject({
      status: "failed",
      error: { code: "bad_request", message: expect.stringMatching(/^Change 1 /) },
    });
  });
});

test("the tests above used every operation in the document", async () => {
  await api.call("openapi.json");
  const operations = Object.values(api.document.paths).flatMap(Object.values);
  expect([...api.used].sort()).toEqual(operations.map(({ operationId }) => operationId).sort());
});

describe("a chain of three nodes with text ids", () => {
  const chain = {
    ...networkOf({ x: [0, 100, 200], y: [0, 0, 0], from: [0, 1], to: [1, 2], kind: "plane" }),
    ids: ["007", 'São "Paulo"', "=1+1"],
    columns: [
      { name: "jobs", values: Float64Array.of(1, 0, 4) },
      { name: "height", values: Float64Array.of(-1, 0, 1) },
    ],
  };
  const request = { activity: "jobs", decay: "linear:cutoff=40" };

  test("has no value and no row where it has no zone, and takes points on its plane", () =>
    withServer(chain, { zones: "jobs" }, async ({ post, call }) => {
      const { id } = (await post("fields", request)).json;
      expect((await call(`fields/${id}/values.json`)).json).toEqual({
        ids: chain.ids,
        columns: [{ name: "jobs", values: [expect.closeTo(3, 3), null, expect.closeTo(4.5, 3)] }],
      });
      expect(String((await call(`fields/${id}/values.csv`)).bytes)).toMatch(
        /^id.*\n007.*\n.*1\+1.*\n$/,
      );
      expect((await call(`fields/${id}/point?x=90&y=30`)).json).toMatchObject({
        node: 'São "Paulo"',
        distance: expect.closeTo(30, 3),
      });
    }));

  test("without coordinates has values and no map", () =>
    withServer({ ...chain, coordinates: undefined }, {}, async ({ post, call, values }) => {
      const { json } = await post("fields", request);
      expect((await values(json))[1]).toBeCloseTo(3.75, 3);
      for (const path of ["tiles/0/0/0.png", "point?x=0&y=0", "map.png"]) {
        expect((await call(`fields/${json.id}/${path}`)).json.error.message).toMatch(
          /no coordinates/,
        );
      }
    }));
});

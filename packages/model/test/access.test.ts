import { readFileSync } from "node:fs";
import { exampleTown, type Model, type Summary } from "@hierx/model";
import { beforeAll, describe, expect, test } from "vitest";
import {
  allCosts,
  column,
  gravity,
  lattice,
  POWER,
  power,
  relativeError,
  transposed,
} from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { open, file } = setUp();
const network = lattice({ side: 16, directed: true });
const costs = allCosts(network);
const [people, jobs, zone] = ["people", "jobs", "zone"].map((name) => column(network, name));
const sum = (values) => values.reduce((total, value) => total + value, 0);

const access = async (settings, options) =>
  (await open(network, settings)).access({ columns: ["jobs"], decay: POWER, ...options });

describe.each([
  ["exact", 1e-12],
  ["adaptive", 0.015],
  ["layered", 0.1],
])("the %s method", (method, tolerance) => {
  test("gives access from each place and to it on one-way streets", async () => {
    const model = await open(network, { method });
    const steep = (cost) => Math.exp(-cost / 100);
    const exact = {
      from: gravity(costs, steep, people),
      to: gravity(transposed(costs), steep, people),
    };
    expect(relativeError(exact.from, exact.to)).toBeGreaterThan(0.2);
    for (const direction of ["from", "to"]) {
      const options = { columns: ["people"], decay: "exponential:scale=100", direction };
      const [field] = (await model.access(options)).fields;
      expect(relativeError(field.values, exact[direction])).toBeLessThan(tolerance);
    }
  });

  test("reports the true error when every origin is sampled", async () => {
    const { fields, summary } = await access({ method }, { columns: ["people"], check: 256 });
    const exact = gravity(costs, power, people);
    expect(summary.error.people.rmse).toBeCloseTo(relativeError(fields[0].values, exact), 9);
    expect(summary.error.people.bias).toBeCloseTo(sum(fields[0].values) / sum(exact) - 1, 9);
  });

  test("keeps to its zones, and says what lies off them", async () => {
    const result = await access({ method, zones: "zone" });
    const onZones = jobs.map((value, node) => value * zone[node]);
    const { ids, columns } = result.table();
    expect(ids).toEqual(network.ids.filter((_, node) => zone[node]));
    const exact = gravity(costs, power, onZones).filter((_, node) => zone[node]);
    expect(relativeError(columns[0].values, exact)).toBeLessThan(tolerance);
    expect(result.summary.activity.jobs).toEqual({ input: sum(jobs), assigned: sum(onZones) });
    expect(result.summary.warnings.join()).toMatch(/"jobs" is on nodes that are not zones/);
    expect([...result.map().values.subarray(0, 2)].map(Number.isNaN)).toEqual([false, true]);
  });

  test("is exact at a pinned node", async () => {
    const { fields } = await access({ method, pins: ["n40,n41"] });
    const exact = gravity(costs, power, jobs);
    for (const node of [40, 41]) expect(fields[0].values[node] / exact[node]).toBeCloseTo(1, 5);
  });
});

test("several decays and columns give a named field each", async () => {
  const halving = (cost) => 2 ** (-cost / 60);
  const decay = ["step:cutoff=2min", { name: "power", offset: 300, exponent: 2 }, halving];
  const { fields, summary } = await access(
    { method: "exact" },
    { columns: ["jobs", "People"], decay },
  );
  const labels = ["step_cutoff_2min", "power_offset_300_exponent_2", "halving"];
  expect(Object.keys(summary.error)).toEqual(
    labels.flatMap((label) => [`jobs_${label}`, `People_${label}`]),
  );
  const functions = [(cost) => +(cost <= 120), power, halving];
  for (const [index, field] of fields.entries()) {
    const exact = gravity(costs, functions[index >> 1], index % 2 ? people : jobs);
    expect(relativeError(field.values, exact)).toBeLessThan(1e-12);
  }
  expect(fields[0].formula).toContain("120 s");
});

test("a decay can come from a table, and a node's own activity can be left out", async () => {
  const table = file("decay.csv", "cost,weight\n0,1\n200,0\n");
  const options = { decay: `table:file=${table}`, selfInteraction: false };
  const { fields } = await access({ method: "exact" }, options);
  const exact = gravity(costs, (cost) => Math.max(0, 1 - cost / 200), jobs);
  expect(
    relativeError(
      fields[0].values,
      exact.map((value, node) => value - jobs[node]),
    ),
  ).toBeLessThan(1e-12);
});

describe("a model that has built for one activity", () => {
  test("does not drop another activity on other nodes", async () => {
    const model = await open(network);
    await model.access({ columns: ["jobs"], decay: POWER });
    const { fields } = await model.access({ columns: ["people"], decay: POWER, check: 0 });
    expect(relativeError(fields[0].values, gravity(costs, power, people))).toBeLessThan(0.015);
  });

  test("saves costs for every activity", async () => {
    const model = await open(network);
    await model.access({ columns: ["jobs"], decay: POWER });
    await model.save(file("all.hx"));
    expect(sum((await open(file("all.hx"))).hierarchy.isDestination)).toBe(network.nodeCount);
  });
});

describe("an error above the level", () => {
  const town = exampleTown({ radius: 2500 });
  // A narrow ring is harder than any decay that a level is set for.
  const ring = (cost) => Math.exp(-(((cost - 300) / 2) ** 2));
  const options = { columns: ["population"], decay: ring, check: 16, evaluation: "stored" };
  let built: Model;
  let fixed: Summary;
  beforeAll(async () => {
    built = await open(town, { accuracy: "draft" });
    await built.build();
    fixed = (await built.access(options)).summary;
  });

  test("on a built model comes with what to do", () => {
    expect(fixed.effort).toBeUndefined();
    expect(fixed.warnings.join()).toMatch(/error of population is high.*`accuracy: "precise"`/);
  });

  test("makes a build that knows the activity try harder", async () => {
    const { summary } = await (await open(town, { accuracy: "draft" })).access(options);
    expect(summary.effort).toBeGreaterThan(1);
    expect(summary.error.population.rmse).toBeLessThan(0.06);
    expect(summary.warnings).toEqual([]);
  });

  test("is reported when a finer build would not fit", async () => {
    let result = null;
    for (let maxMemory = 1.5 * built.info().bytes; !result; maxMemory *= 1.2) {
      const model = await open(town, { accuracy: "draft", maxMemory });
      result = await model.access(options).catch((error) => {
        expect(error.message).toMatch(/`maxMemory`/);
      });
    }
    expect(result.summary.warnings.join()).toMatch(/finer build would not fit in memory/);
    expect(result.summary.error.population.rmse).toBeGreaterThan(0.06);
  });

  test("loses its bias by calibration", async () => {
    const model = await open(town, { method: "layered", overlap: 1 });
    const call = { columns: ["population"], decay: "power:offset=30,exponent=2" };
    const exact = (await (await open(town, { method: "exact" })).access(call)).fields[0].values;
    const biasOf = async (calibrate) =>
      sum((await model.access({ ...call, calibrate })).fields[0].values) / sum(exact) - 1;
    expect(Math.abs(await biasOf(true))).toBeLessThan(Math.abs(await biasOf(false)) / 2);
  });
});

describe("measures", () => {
  test("2SFCA matches brute force, with its Gini index", async () => {
    const catchment = gravity(transposed(costs), power, people);
    const exact = gravity(
      costs,
      power,
      jobs.map((value, node) => value / catchment[node]),
    );
    const { fields, summary } = await access(
      {},
      { measure: "2sfca", demand: "people", population: "people" },
    );
    expect(relativeError(fields[0].values, exact)).toBeLessThan(0.015);
    expect(
      sum(fields[0].values.map((value, node) => value * people[node])) / sum(jobs),
    ).toBeCloseTo(1, 4);
    const gaps = sum(
      exact.map((a, i) => sum(exact.map((b, j) => people[i] * people[j] * Math.abs(a - b)))),
    );
    expect(summary.inequality.jobs.gini).toBeCloseTo(gaps / (2 * sum(people) * sum(jobs)), 2);
  });

  test.each(["3sfca", "bfca", "availability", "singly", "doubly"])(
    "%s agrees between methods",
    async (measure) => {
      const options = { measure, demand: "people", rescale: true, check: 0 };
      const [exact, adaptive] = [
        await access({ method: "exact" }, options),
        await access({}, options),
      ];
      for (const [index, { values }] of exact.table().columns.entries()) {
        expect(relativeError(adaptive.table().columns[index].values, values)).toBeLessThan(0.03);
      }
    },
  );

  test("the nearest destination needs no decay and no build", async () => {
    const { fields, summary } = await access({}, { measure: "nearest", decay: undefined });
    expect([...fields[0].values]).toEqual(
      costs.map((row) => Math.min(...row.filter((_, to) => jobs[to]))),
    );
    expect(summary.seconds.build).toBeUndefined();
  });
});

describe("files of points", () => {
  const shops = file("shops.csv", "name,x,y,floor\na,1200,1000,30\nfar,90000,90000,5\n");
  const homes = file("homes.csv", "id,x,y\nh1,1025,1000\nh2,1500,970\n");
  const options = { columns: ["floor"], activity: { file: shops }, origins: { file: homes } };

  test("are placed, reported at their own ids, and what is too far is listed", async () => {
    const result = await access({ method: "exact" }, options);
    const at = (node) => 30 * power(costs[node][2]);
    await result.write(file("out.csv"));
    const rows = readFileSync(file("out.csv"), "utf8")
      .trim()
      .split(/\r?\n/)
      .map((row) => row.split(","));
    expect(rows.map(([id]) => id)).toEqual(["id", "h1", "h2"]);
    expect(rows[1][3] / (0.75 * at(0) + 0.25 * at(1))).toBeCloseTo(1, 6);
    expect(result.summary.activity.floor).toEqual({ input: 35, assigned: 30 });
    expect([...result.unplaced.columns[0].values]).toEqual([5]);
  });

  test.each(["exact", "adaptive"])("are charged their walk to the road by %s", async (method) => {
    const result = await access({ method }, { ...options, walkSpeed: 3.6 });
    expect(result.table().columns[0].values[1] / (30 * power(30 + costs[5][2]))).toBeCloseTo(1, 2);
    expect(result.fields[0].values).toHaveLength(network.nodeCount);
  });

  test("give an income that is a mean, for the Palma ratio", async () => {
    const rows =
      "x,y,floor,folk,pay\n1000,1000,1,45,10\n2500,2500,9,50,20\n2400,2500,0,5,900\n2400,2500,0,5,900";
    const activity = { file: file("pay.csv", rows) };
    const call = { columns: ["floor"], activity, population: "folk", income: "pay" };
    const [{ values, inequality }] = (await access({ method: "exact" }, call)).fields;
    // Of 105 people, the poorest 42 live at node 0, and the richest 10.5 at nodes 254 and 255.
    const richest = (10 * values[254] + 0.5 * values[255]) / 10.5;
    expect(inequality.palma).toBeCloseTo(richest / values[0], 6);
  });

  test("give the same field once kept in the node table", async () => {
    const direct = await access({}, { ...options, origins: undefined });
    const kept = await access(
      { columns: ["floor"], activity: { file: shops } },
      { columns: ["floor"] },
    );
    expect(kept.fields[0].values).toEqual(direct.fields[0].values);
  });
});

test("empty cells count as 0 with a warning, and a column of zeros gives zeros", async () => {
  const values = new Float64Array(network.nodeCount).fill(Number.NaN, 0, 3);
  const { fields, summary } = await access({}, { columns: [{ name: "none", values }] });
  expect(sum(fields[0].values)).toBe(0);
  expect(summary.warnings.join()).toMatch(/empty at 3 nodes.*0 at every node/);
  expect(summary.error.none.rmse).toBe(0);
});

test.each([
  [{}, { columns: ["job"] }, /no column "job".*"people", "jobs"/],
  [{}, { columns: [] }, /Name the activity/],
  [{}, { columns: ["jobs", "jobs"] }, /Two columns/],
  [{}, { columns: [{ name: "short", values: [1] }] }, /has 1 values/],
  [{}, { columns: [{ name: "sentinel", values: jobs.with(3, -9999) }] }, /-9999 at node n3/],
  [{}, { decay: undefined }, /decay is needed/],
  [{}, { decay: (cost) => 1 / cost }, /Infinity at cost 0/],
  [{}, { measure: "2sfca" }, /`demand`/],
  [{}, { demand: "people" }, /no use for a demand/],
  [{}, { calibrate: true, check: 0 }, /`check` cannot be 0/],
  [{}, { income: "people" }, /`population`/],
  [{}, { direction: "up" }, /no direction "up"/],
  [{ pins: ["n1,n999"] }, {}, /Cannot pin "n999"/],
  [{ pins: ["n1"], zones: "zone" }, {}, /n1 is not a zone/],
  [{ zones: new Uint8Array(256) }, {}, /leaves no zone/],
  [{ method: "fast" }, {}, /no method "fast"/],
])("refuses %j with %j", (settings, options, pattern) =>
  expectRefusal(access(settings, options), pattern),
);

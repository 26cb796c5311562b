import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { buildModel, exampleTown, InputError, openModel } from "@hierx/model";
import { inlineScheduler } from "@hierx/parallel";
import { describe, expect, test, vi } from "vitest";
import { ACTIVITY, ORIGINS, TABLES } from "../src/options/tables.js";
import { lattice, POWER } from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { file } = setUp();
const network = lattice({ side: 4, directed: true });
const open = (source, options) => openModel(source, { scheduler: inlineScheduler, ...options });
const model = await open(network);
const call = { columns: ["people"], decay: POWER, check: 0 };
const scenario = { column: "people", decay: POWER, check: 0, changes: [] };
const points = file("points.csv", "id,x,y,people\na,1000,1000,5\nb,1200,1100,7\n");
file("nodes.csv", "id,x,y\n1,1000,1000\n2,1100,1000\n");
file("edges.csv", "from,to,cost\n1,2,60\n");
const folder = file("");

describe("an option that a call does not have is named, with the right one:", () => {
  test.each([
    [{ pin: ["n1"] }, "`pin`, so it was ignored; use `pins`."],
    [{ undirected: true }, "use `directed: false`."],
    [{ max_memory: 1e9 }, "use `maxMemory`."],
    [{ acuraccy: "draft" }, "use `accuracy`."],
    [{ maxSnap: 5 }, "use `activity.maxSnap`."],
    [{ decay: POWER }, "give it to `access`."],
    [{ banana: 1 }, "its options are accuracy, activity, baseRadius,"],
  ])("%j on openModel", async (options, advice) => {
    expect((await open(network, options)).warnings).toEqual([expect.stringContaining(advice)]);
  });

  test.each([
    [
      { method: "exact" },
      "`access` has no option `method`, so it was ignored; give it to `openModel`.",
    ],
    [{ pin: ["n1"] }, "give `pins` to `openModel`."],
    [{ undirected: true }, "give `directed: false` to `openModel`."],
    [{ column: "jobs" }, "use `columns`."],
    [{ decay: { name: "exponential", scale: 60, cutoff: 9 } }, "its options are name, scale."],
    [
      { activity: { file: points, maxsnap: 5 } },
      "`activity` has no option `maxsnap`, so it was ignored; use `maxSnap`.",
    ],
    [{ columns: [{ name: "people", file: points, activity: points }] }, "use `activity.file`."],
  ])("%j on access", async (options, advice) => {
    const onAccepted = vi.fn();
    const { summary } = await model.access({ ...call, ...options, onAccepted });
    expect(summary.warnings).toContainEqual(expect.stringContaining(advice));
    expect(onAccepted.mock.calls[0][0]).toContainEqual(expect.stringContaining(advice));
  });

  test("on the other calls", async () => {
    const own = await buildModel(network, { scheduler: inlineScheduler, accuracy: "draft" });
    expect(own.warnings).toEqual([]);
    const result = await own.scenario({ ...scenario, walkSpeed: 5 });
    await result.write(file("out.csv"), { edges: true });
    expect(result.summary.warnings.join()).toMatch(/`walkSpeed`.*to `access`.*use `as: "edges"`/);
    for await (const each of own.scenarios({ ...scenario, scenario: "a" })) {
      expect(each.summary.warnings.join()).toMatch(/use `name`/);
    }
    expect((await own.place({ ...call })).warnings.join()).toMatch(/`place` has no option `decay`/);
    await own.build({ accuracy: "precise" });
    expect(own.warnings.join()).toMatch(/`build` has no option `accuracy`.*to `openModel`/);
  });

  test("in the error, when the call then fails", async () => {
    const failing = model.access({ columns: ["people"], deacy: POWER });
    await expectRefusal(failing, /A decay is needed.*`deacy`.*use `decay`/);
  });
});

test("nothing is said of null, of placed columns, of points' own names, or of a reader's options", async () => {
  const { columns } = await model.place({ columns: ["people"], activity: points });
  const origins = { x: [1000], y: [1000], label: ["home"] };
  const { summary } = await model.access({
    ...call,
    columns,
    origins,
    demand: null,
    old: undefined,
  });
  const read = async (_, { sheet }) => ({ network, warnings: [sheet] });
  expect((await open(points, { reader: { read }, sheet: "2" })).warnings).toEqual(["2"]);
  expect(summary.warnings.join()).not.toMatch(/no option/);
});

test("a file URL is a path", async () => {
  const url = pathToFileURL(file("by url.hx"));
  await model.save(url);
  expect((await open(url)).network).toEqual(network);
});

describe("no raw error comes of a wrong value for", () => {
  const WRONG = [
    // As many as the network has nodes, and edges.
    ...[16, 24].flatMap((length) => [null, "x", {}, 5n].map((item) => Array(length).fill(item))),
    ...[null, true, 0, -1, 2.5, Number.NaN, 5n, "", "\0", Symbol("wrong"), () => {}],
    ...[[], [null], [[]], [{}], [5n], ["x", 1], new Float64Array(2), new BigInt64Array(16)],
    ...[{}, Object.create(null), { name: 5 }, { file: 5 }, { length: 1 }, new Map(), new Date(0)],
    ...[{ name: "a", values: "x" }, { name: "table" }, { type: "Polygon" }, { points: [5] }],
  ];

  async function expectNoRawError(attempts) {
    const raw = [];
    for (const [name, attempt] of Object.entries(attempts)) {
      for (const value of WRONG) {
        try {
          await attempt(value);
        } catch (error) {
          if (!(error instanceof InputError))
            raw.push(`${name} = ${inspect(value)}: ${error}`.replace(/\s+/g, " "));
        }
      }
    }
    expect(raw).toEqual([]);
  }

  /** One attempt for each key, with that key wrong. */
  const eachOf = (keys, attempt) =>
    Object.fromEntries(Object.keys(keys).map((key) => [key, (value) => attempt({ [key]: value })]));
  const used = async (opening) => {
    const opened = await opening;
    opened.info();
    await opened.access({
      ...call,
      columns: [{ name: "a", values: Array.from(opened.network.ids, () => 1) }],
    });
  };

  test("the arguments themselves", async () => {
    const result = await model.access(call);
    const warn = vi.spyOn(process, "emitWarning").mockReturnValue();
    await expectNoRawError({
      source: (value) => open(value),
      openModel: async (value) => (await openModel(network, value)).close(),
      buildModel: (value) => buildModel(5, value),
      exampleTown: (value) => exampleTown({ radius: 1000, seed: value }),
      radius: (value) => exampleTown({ radius: value ?? 1000 }),
      ...Object.fromEntries(
        ["access", "scenario", "place", "build", "verify", "save"].map((name) => [
          name,
          (value) => model[name](value),
        ]),
      ),
      scenarios: (value) => model.scenarios(value).next(),
      write: (value) => result.write(value),
      writeOptions: (value) => result.write(file("out.csv"), value),
      map: (value) => result.map(value),
    });
    warn.mockRestore();
  });

  test.each([
    ["in memory", network],
    ["in a folder", folder],
  ])("the options of openModel, %s", (_, source) => {
    const { scheduler, ...table } = TABLES.openModel;
    return expectNoRawError({
      ...eachOf(table, (wrong) => used(open(source, wrong))),
      scheduler: async (value) => (await open(source, { scheduler: value })).close(),
    });
  });

  test("the parts of a network", () =>
    expectNoRawError({
      ...eachOf({ ...network, attribution: 0 }, (wrong) => used(open({ ...network, ...wrong }))),
      ...eachOf({ ...network.edges, geometry: 0, noSnap: 0, wayIds: 0 }, async (wrong) => {
        const opened = await open({ ...network, edges: { ...network.edges, ...wrong } });
        await opened.access({ ...call, activity: points });
      }),
    }));

  test("the options of access", () =>
    expectNoRawError(eachOf(TABLES.access, (wrong) => model.access({ ...call, ...wrong }))));

  test("the settings of doubly", () =>
    expectNoRawError(
      eachOf({ tolerance: 0, maxIterations: 0, demand: 0, population: 0, income: 0 }, (wrong) =>
        model.access({ ...call, measure: "doubly", demand: "people", rescale: true, ...wrong }),
      ),
    ));

  test("the options of a scenario", () =>
    expectNoRawError(
      eachOf(TABLES.scenario, (wrong) => model.scenario({ ...scenario, ...wrong })),
    ));

  test.each([
    { action: "add", from: "n0", to: "n9", cost: 5 },
    {
      action: "add",
      line: [
        [1000, 1000],
        [1200, 1100],
      ],
      speed: 30,
    },
    { action: "set", at: [1050, 1000], factor: 2 },
    { action: "node", id: "new" },
    { action: "activity", node: "n1", add: 2 },
  ])("the fields of the change %j", (change) => {
    const fields = {
      ...change,
      direction: 0,
      maxSnap: 0,
      at: 0,
      way: 0,
      edge: 0,
      column: 0,
      source: 0,
    };
    return expectNoRawError(
      eachOf(fields, (wrong) =>
        model.scenario({ ...scenario, changes: [{ ...change, ...wrong }] }),
      ),
    );
  });

  test("the fields of a decay", () =>
    expectNoRawError({
      ...eachOf({ name: 0, offset: 0 }, (wrong) =>
        model.access({ ...call, decay: { name: "power", offset: 1, exponent: 2, ...wrong } }),
      ),
      ...eachOf({ costs: 0, weights: 0 }, (wrong) =>
        model.access({
          ...call,
          decay: { name: "table", costs: [0, 9], weights: [1, 0], ...wrong },
        }),
      ),
      result: (value) =>
        model.access({
          ...call,
          decay: () => (typeof value === "object" || typeof value === "symbol" ? [] : value),
        }),
    }));

  test("the settings of an activity", () =>
    expectNoRawError(
      eachOf(ACTIVITY, (wrong) =>
        model.place({ columns: ["people"], activity: { file: points, ...wrong } }),
      ),
    ));

  test("the settings of origins", () =>
    expectNoRawError(
      eachOf(ORIGINS, (wrong) => model.access({ ...call, origins: { file: points, ...wrong } })),
    ));

  test("the options of write", async () => {
    const result = await model.access(call);
    await expectNoRawError(eachOf(TABLES.write, (wrong) => result.write(file("out.html"), wrong)));
    await expectNoRawError(
      eachOf({ width: 0, bounds: 0 }, (wrong) =>
        result.write(file("out.png"), { width: 400, ...wrong }),
      ),
    );
  });
});

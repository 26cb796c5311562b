import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { createProgram } from "../src/program.js";
import { args, BIN, POWER, readRows, workspace } from "./support/hierx.js";

const { path, run, hierx, json, write } = workspace();
const f = (cost) => (cost + 300) ** -2;
const valuesOf = (name, column) => readRows(path(name)).map((row) => Number(row[column]));
const expectValues = (values, expected) =>
  expect(values).toEqual(expected.map((value) => expect.closeTo(value, 7)));

// A - B - C in a line, and D by itself.
beforeAll(async () => {
  write(
    "line/nodes.csv",
    "id,x,y,people,jobs\nA,0,0,10,0\nB,500,0,20,5\nC,1000,0,0,50\nD,9000,0,7,0\n",
  );
  write("line/edges.csv", "from,to,cost\nA,B,100\nB,C,200\n");
  write("bare/nodes.csv", "id,people\n1,1\n2,1\n");
  write("bare/edges.csv", "from,to,cost\n1,2,5\n");
  await json`build line -o line.hx`;
});

const jobsFrom = [5 * f(100) + 50 * f(300), 5 * f(0) + 50 * f(200), 5 * f(200) + 50 * f(0), 0];

test("access writes the table and the summary of the contract", async () => {
  const summary = await json`access line --column people --column jobs --decay ${POWER} -o out.csv`;
  expect(Object.keys(readRows(path("out.csv"))[0])).toEqual(["id", "x", "y", "people", "jobs"]);
  expectValues(valuesOf("out.csv", "jobs"), jobsFrom);
  const number = expect.any(Number);
  expect(summary).toMatchObject({
    nodes: 4,
    edges: 2,
    entries: number,
    nodesExplored: number,
    warnings: [],
    seconds: {
      read: number,
      build: number,
      weights: number,
      apply: number,
      check: number,
      write: number,
    },
    error: { jobs: { rmse: expect.closeTo(0, 3), bias: expect.closeTo(0, 3), samples: 4 } },
    activity: { people: { input: 37, assigned: 37 } },
  });
});

test("without --json, standard output is empty and the formula and error are told", async () => {
  const { code, stdout, stderr } =
    await hierx`access --column jobs line.hx --decay ${POWER} -o saved.csv`;
  expect([code, stdout]).toEqual([0, ""]);
  expect(stderr).toMatch(/\(c \+ 300\)\^-2[\s\S]*error: none; the result is exact/);
  expectValues(valuesOf("saved.csv", "jobs"), jobsFrom);
});

test("--directed and --direction to follow the arcs backwards", async () => {
  await json`access line --directed --direction to --column people --decay ${POWER} --check 0 -o to.csv`;
  expectValues(valuesOf("to.csv", "people"), [
    10 * f(0),
    10 * f(100) + 20 * f(0),
    10 * f(300) + 20 * f(200),
    7 * f(0),
  ]);
});

test("demand and supply come from files of their own", async () => {
  write("beds.csv", "x,y,beds\n1000,0,6\n");
  write("homes.csv", "id,homes\nA,1\nB,2\n");
  await json`access line.hx --measure 2sfca --supply beds --supply-file beds.csv --demand homes
    --demand-file homes.csv --decay step:cutoff=250 -o beds-out.csv`;
  expect(valuesOf("beds-out.csv", "beds")).toEqual(
    [0, 3, 3, 0].map((value) => expect.closeTo(value, 3)),
  );
});

test("activity saves what a later run joins by id, and build and network keep it", async () => {
  write("shops.csv", "name,x,y,floor\nnear,125,10,40\nfar,900000,0,2\n");
  const placing =
    await json`activity line --activity shops.csv --column floor -o floor.csv --unplaced missed.csv`;
  expect(placing.activity.floor).toEqual({ input: 42, assigned: 40 });
  expect(readFileSync(path("floor.csv"), "utf8")).toMatch(/^id,floor\r?\nA,30\r?\nB,10\r?\n/);
  expect(readRows(path("missed.csv"))).toHaveLength(1);
  await json`build line --activity floor.csv --column floor -o floor.hx`;
  await json`network floor.hx -o copy`;
  expect(valuesOf("copy/nodes.csv", "floor")).toEqual([30, 10, 0, 0]);
});

test("info describes a model, and builds when it is given a method", async () => {
  expect((await hierx`info line.hx`).stdout).toMatch(
    /components +2, the largest with 3 nodes[\s\S]*adaptive/,
  );
  const info = await json`info line --method layered --base-radius 50`;
  expect(info.layers[0]).toMatchObject({ radius: 50, representatives: 4 });
});

describe("scenario", () => {
  test("writes before, after and change, and saves the changed model", async () => {
    write("bridge.csv", "action,from,to,cost\nadd,C,D,100\n");
    const base = readFileSync(path("line.hx"));
    const summary =
      await json`scenario line.hx --changes bridge.csv --column jobs --population people
      --decay ${POWER} -o change.csv --save bridge.hx`;
    expect(Object.keys(readRows(path("change.csv"))[0])).toEqual([
      "id",
      "x",
      "y",
      "before",
      "after",
      "change",
    ]);
    expect(valuesOf("change.csv", "change")).toEqual([
      0,
      0,
      0,
      expect.closeTo(5 * f(300) + 50 * f(100), 7),
    ]);
    expect(summary.impact.gainers.population).toBe(7);
    expect(summary.seconds.update).toBeGreaterThan(0);
    expect(readFileSync(path("line.hx"))).toEqual(base);
    expect((await json`info bridge.hx`).components.count).toBe(1);
  });

  test("gives each of a batch its own file, whatever its name", async () => {
    write("batch.csv", "scenario,action,from,to,cost\n../Cut,close,A,B,\ncut!,set,A,B,1\n");
    const summary =
      await json`scenario line.hx --changes batch.csv --column jobs --decay ${POWER} -o batch/out.csv`;
    expect(readdirSync(path("batch")).sort()).toEqual(["out.Cut.csv", "out.cut-2.csv"]);
    expect(valuesOf("batch/out.Cut.csv", "after")[0]).toBe(0);
    expect(summary.scenarios.map(({ scenario }) => scenario)).toEqual(["../Cut", "cut!"]);
  });
});

test("demo ends with a map and says how to open it", async () => {
  const { code, stderr } = await hierx`demo -o town`;
  expect(code, stderr).toBe(0);
  expect(stderr).toContain("town/map.html");
  expect(readFileSync(path("town/map.png"), "latin1").slice(1, 4)).toBe("PNG");
  expect(Math.min(...valuesOf("town/access.csv", "jobs"))).toBeGreaterThan(0);
});

describe("one sentence, exit 2 and no output for", () => {
  const network = (name, edges) => {
    write(`${name}/nodes.csv`, "id,jobs\n1,1\n2,1\n");
    write(`${name}/edges.csv`, `from,to,cost\n${edges}\n`);
  };
  beforeAll(() => {
    network("negative", "1,2,-5");
    network("wordy", "1,2,fast");
    network("unknown", "1,9,5");
    const model = readFileSync(path("line.hx"));
    write("cut.hx", model.subarray(0, -100));
    write("damaged.hx", model.with(-70, model.at(-70) ^ 1));
    write("newer.hx", model.with(8, 9));
    write("foreign.hx", "id,x,y\n");
    write("nolink.csv", "action,from,to,cost\nclose,A,B,\nclose,A,C,\n");
  });
  const access = (source, ...more) => [
    ...args`access ${source} --column jobs --decay ${POWER} -o no.csv`,
    ...more,
  ];

  test.concurrent.each([
    ["a negative cost", access("negative"), /edges\.csv, row 2.*-5/],
    ["a cost that is no number", access("wordy"), /edges\.csv, row 2.*fast/],
    ["an unknown node", access("unknown"), /edges\.csv, row 2.*9/],
    ["an unknown column", access("line", "--column", "shops"), /no column "shops".*"people"/],
    [
      "a decay that is infinite at 0",
      access("line", "--decay", "power:exponent=2"),
      /infinite at cost 0/,
    ],
    ["a misspelt decay, before the source is read", access("nowhere", "--decay", "powr:"), /powr/],
    [
      "a missing table, before the source is read",
      access("nowhere", "--activity", "a.csv"),
      /a\.csv does not exist/,
    ],
    ["a missing source", access("nowhere"), /nowhere/],
    ["a truncated model", access("cut.hx"), /cut\.hx is truncated/],
    ["a damaged model", access("damaged.hx"), /damaged\.hx is damaged/],
    ["a model that is too new", access("newer.hx"), /newer\.hx is too new/],
    ["a foreign file", access("foreign.hx"), /foreign\.hx is not a hierx model/],
    ["too little memory", access("line", "--max-memory", "1kB"), /--max-memory/],
    ["a size with no unit", access("line", "--max-memory", "8"), /such as 8GB/],
    ["no workers", access("line", "--workers", "0"), /whole number from 1/],
    ["no decay", args`access line --column jobs -o no.csv`, /--decay power/],
    [
      "an unknown ending, before the source is read",
      access("nowhere", "-o", "no.txt"),
      /no\.txt.*\.gpkg/,
    ],
    ["an output under a file", access("nowhere", "-o", "cut.hx/a.csv"), /cannot be written/],
    ["an output that is an input", access("line", "-o", "line/nodes.csv"), /is an input/],
    ["a map with no coordinates", access("bare", "-o", "no.png"), /needs coordinates/],
    [
      "a change of no link",
      args`scenario line.hx --changes nolink.csv --column jobs --decay ${POWER} -o no.csv`,
      /nolink\.csv,? row 3/,
    ],
    [
      "saving over the base",
      args`scenario line.hx --changes nolink.csv --column jobs --decay ${POWER} -o no.csv --save line.hx`,
      /is an input/,
    ],
  ])("%s", async (_, line, pattern) => {
    const { code, stdout, stderr } = await run(process.execPath, [BIN, ...line, "--json"]);
    expect(stderr).toMatch(pattern);
    expect(stderr).toMatch(/^error: [^\n]+\n$/);
    expect([code, stdout, existsSync(path("no.csv"))]).toEqual([2, "", false]);
  });
});

test("Ctrl-C leaves the older file and no other", async () => {
  const ids = Array.from({ length: 60_000 }, (_, node) => node);
  write("long/nodes.csv", `id,jobs\n${ids.map((id) => `${id},1`).join("\n")}`);
  write(
    "long/edges.csv",
    `from,to,cost\n${ids
      .slice(1)
      .map((id) => `${id - 1},${id},1`)
      .join("\n")}`,
  );
  write("kept/out.csv", "old");
  // The unused --accuracy draws a warning once the network is read, and minutes of searches follow.
  const line = args`access long --method exact --accuracy draft --column jobs --decay ${POWER} --workers 1 -o kept/out.csv`;
  const child = spawn(process.execPath, [BIN, ...line], { cwd: path("") });
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(1);
  expect(readdirSync(path("kept"))).toEqual(["out.csv"]);
  expect(readFileSync(path("kept/out.csv"), "utf8")).toBe("old");
});

test.each(["stdout", "stderr"])(
  "a reader that closes %s early does not stop the job",
  async (name) => {
    const output = `closed-${name}.csv`;
    // The unused --accuracy draws a warning, so both streams are written to.
    const line = args`access line --method exact --accuracy draft --column jobs --decay ${POWER} --json -o ${output}`;
    const child = spawn(process.execPath, [BIN, ...line], { cwd: path("") });
    child[name].destroy();
    expect((await once(child, "exit"))[0]).toBe(0);
    expectValues(valuesOf(output, "jobs"), jobsFrom);
  },
);

test("help into a closed pipe ends quietly", async () => {
  const child = spawn(process.execPath, [BIN, "network", "--help"]);
  child.stdout.destroy();
  const [[code], errors] = await Promise.all([once(child, "exit"), child.stderr.toArray()]);
  expect([code, errors.join("")]).toEqual([0, ""]);
});

describe("help", () => {
  test("loads none of the libraries", async () => {
    write(
      "hooks.mjs",
      `export function resolve(name, context, next) {
      if (name.startsWith("@hierx/")) throw new Error("Loaded " + name);
      return next(name, context);
    }`,
    );
    write("guard.mjs", `(await import("node:module")).register("./hooks.mjs", import.meta.url);`);
    const guarded = (...line) =>
      run(process.execPath, ["--import", pathToFileURL(path("guard.mjs")).href, BIN, ...line]);
    expect(await guarded("--help")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Examples:"),
    });
    expect((await guarded("info", "line.hx")).stderr).toContain("Loaded @hierx/");
  });

  test("and docs/cli.md name the same options", () => {
    const manual = readFileSync(new URL("../../../docs/cli.md", import.meta.url), "utf8");
    const commands = createProgram().commands.filter(
      (command) => !["eval", "serve"].includes(command.name()),
    );
    const flags = new Set(commands.flatMap(({ options }) => options.map(({ long }) => long)));
    expect(new Set(manual.match(/(?<![\w-])--[a-z][a-z-]*/g))).toEqual(flags.add("--help"));
  });
});

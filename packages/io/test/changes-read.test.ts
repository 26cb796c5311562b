import { describe, expect, test } from "vitest";
import { applyChanges } from "../src/changes/apply.js";
import { readChanges } from "../src/changes/read.js";
import { box, layer, scratchFiles } from "./support/activity-files.js";
import { grid, streets } from "./support/streets.js";

const write = scratchFiles();
const town = streets(...grid(4, 0.001, [30, 0]), { kind: "lonlat", directed: true });
const read = (name, text) => readChanges(town, write(name, text));
const plain = ({ changes }) => changes.map(({ source: _, ...change }) => change);

describe("a changes file", () => {
  test("of four columns is one scenario, named after the file", async () => {
    const { scenarios, warnings } = await read(
      "bridge.csv",
      "Action;From;To;Cost\nSET;0;1;2,5\nclose;1;2;\nadd;0;15;7\n",
    );
    expect([scenarios.length, scenarios[0].name, warnings]).toEqual([1, "bridge", []]);
    expect(plain(scenarios[0])).toEqual([
      { action: "set", from: "0", to: "1", cost: 2.5 },
      { action: "close", from: "1", to: "2" },
      { action: "add", from: "0", to: "15", cost: 7 },
    ]);
  });

  test("holds many scenarios, with ways, nodes and activity", async () => {
    const rows = [
      "scenario,action,from,to,cost,way,factor,direction,node,lon,lat,column,add,colour",
      "slow,set,,,,77,2,Forward,,,,,,red",
      "estate,node,,,,,,,new,30.002,-0.001,,,",
      "slow,close,,,,78,,,,,,,,",
      "estate,add,2,new,9,,,both,,,,,,",
      "estate,activity,,,,,,,new,,,jobs,500,",
    ];
    const { scenarios, warnings } = await read("plans.csv", rows.join("\n"));
    expect(scenarios.map(({ name }) => name)).toEqual(["slow", "estate"]);
    expect(scenarios.map(plain)).toEqual([
      [
        { action: "set", way: 77, factor: 2, direction: "forward" },
        { action: "close", way: 78 },
      ],
      [
        { action: "node", id: "new", at: [30.002, -0.001] },
        { action: "add", from: "2", to: "new", cost: 9, direction: "both" },
        { action: "activity", node: "new", column: "jobs", add: 500 },
      ],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/not used: "colour"/)]);
  });

  test("keeps a scenario whole however its name is typed", async () => {
    const names = ["Café row", "CAFÉ  ROW.", "Cafe\u0301 row", "Café row 2"];
    const rows = names.map((name) => `${name},close,0,1\n`).join("");
    const { scenarios } = await read("c.csv", `scenario,action,from,to\n${rows}`);
    expect(scenarios.map(({ name, changes }) => [name, changes.length])).toEqual([
      ["Café row", 3],
      ["Café row 2", 1],
    ]);
  });

  test("may be a layer of lines and points", async () => {
    const line = [
      [30, 0],
      [30.001, 0.001],
      [30.003, 0.003],
    ];
    const { scenarios } = await read(
      "drawn.geojson",
      layer(
        [
          { action: "add", speed: 50, id: 4 },
          { type: "MultiLineString", coordinates: [line.slice(0, 2), line.slice(1)] },
        ],
        [{ action: "close" }, { type: "Point", coordinates: [30.0005, 0] }],
      ),
    );
    expect(plain(scenarios[0])).toEqual([
      { action: "add", speed: 50, line },
      { action: "close", at: [30.0005, 0] },
    ]);
    expect(applyChanges(town, scenarios[0].changes).edges.cost[0]).toBe(Infinity);
  });

  test("names the row of a link that does not exist", async () => {
    const { scenarios } = await read("c.csv", "action,from,to,cost\nclose,0,1,\n\nclose,0,5,\n");
    expect(() => applyChanges(town, scenarios[0].changes)).toThrow(
      /c\.csv, row 4 names a link from "0" to "5"/,
    );
  });

  test.each([
    ["c.csv", "action,from,to,cost\nremove,0,1,\n", /row 2 has the action "remove"/],
    ["c.csv", "action,from,to,cost\nset,0,1,-3\n", /row 2 has -3 for cost/],
    ["c.csv", "action,from,to,cost\nset,0,1,4\nset,0,1,fast\n", /row 3.*"fast"/],
    ["c.csv", "action,from,to,cost\nadd,0,1,\n", /row 2 needs cost/],
    ["c.csv", "scenario,action,from,to\na,close,0,1\n,close,1,2\n", /row 3 has no scenario/],
    ["c.csv", "from,to,cost\n0,1,1\n", /no column "action"/],
    ["c.csv", "action,from,to,cost\n", /no changes/],
    [
      "c.geojson",
      layer([{ action: "close" }, box(30, 0, 30.001, 0.001)]),
      /feature 1 is a polygon/,
    ],
  ])("%s with %j is refused", async (name, text, message) => {
    await expect(read(name, text)).rejects.toThrow(message);
  });
});

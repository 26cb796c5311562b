import { expect, test } from "vitest";
import { describeWith } from "../../../test/support/shared.js";
import { readNetwork } from "../src/networks/read.js";
import { costBetween, hasOsmium, osmium, osmXml, scratchFolder } from "./support/osm-files.js";

const file = scratchFolder();
const read = (map, options = {}) => readNetwork(file("map.osm", osmXml(map)), options);
const members = (role, ...ids) => ids.map((id) => [id, role]);

const SQUARE = "type=multipolygon,highway=pedestrian";
// Paths lead to opposite corners of a square with sides of 100 m, which has two holes.
const square = (tags = SQUARE, more = {}) => ({
  nodes: {
    ...Object.fromEntries(
      [
        [-100, 0],
        [0, 0],
        [100, 0],
        [100, 100],
        [0, 100],
        [200, 100],
      ].map((at, i) => [i + 1, at]),
    ),
    11: [10, 10],
    12: [20, 10],
    13: [10, 20],
    21: [60, 60],
    22: [70, 60],
    23: [60, 70],
  },
  ways: {
    1: [[1, 2], "highway=footway"],
    2: [[4, 6], "highway=footway"],
    3: [[2, 3, 4], ""],
    4: [[2, 5, 4], "barrier=kerb"],
    5: [[11, 12, 13, 11], ""],
    6: [[21, 22, 23, 21], "building=kiosk"],
    7: [[4, 22], "highway=steps"],
    ...more,
  },
  relations: { 9: [[...members("outer", 3, 4), ...members("inner", 5, 6)], tags] },
});

test.each([
  [SQUARE, "walk", 288],
  [SQUARE, "bike", 360],
  [`${SQUARE},oneway=yes,bicycle=yes`, "bike", 180 + 48],
  ["type=multipolygon,railway=platform", "walk", 288],
  [`${SQUARE},access=private`, "walk", Infinity],
  ["type=multipolygon,landuse=grass", "walk", Infinity],
  ["type=route,highway=pedestrian", "walk", Infinity],
])("across a relation with %s, %s takes %d s", async (tags, profile, seconds) => {
  const { network } = await read(square(tags), { profile });
  const both = [costBetween(network, 1, 6), costBetween(network, 6, 1)];
  expect(both.map(Math.round)).toEqual([seconds, seconds]);
});

test("a hole is kept if a way touches it, a way's own tags go first, and cars skip a square", async () => {
  const map = square("type=multipolygon,highway=service", {
    3: [[2, 3, 4], "highway=residential"],
  });
  const waysOf = async (profile) => new Set((await read(map, { profile })).network.edges.wayIds);
  expect(await waysOf("walk")).toEqual(new Set([1, 2, 3, 4, 6, 7]));
  expect(await waysOf("drive")).toEqual(new Set([3]));
});

const FERRY = "route=ferry";
const ROUTE = "type=route,route=ferry,duration=00:40";
const ROAD = "highway=residential";
// From 1 to 3 is 4 km, and 2 is a quarter of the way.
const sea = (ways, relations = {}) => ({
  nodes: { 1: [0, 0], 2: [1000, 0], 3: [4000, 0], 4: [1000, 1000], 5: [-100, 0] },
  ways,
  relations,
});
const inTwo = (first, second = first) => ({ 10: [[1, 2], first], 11: [[3, 2], second] });
const route = (tags = ROUTE, ids = [10, 11]) => ({ 7: [members("", ...ids), tags] });
const FIVE = `${FERRY},duration=00:05`;

test.each([
  ["two ways pay one wait", sea(inTwo(FIVE)), 1200],
  ["a fork at sea adds none", sea({ ...inTwo(FIVE), 12: [[2, 4], FIVE] }), 1200],
  ["a landing between them adds one", sea({ ...inTwo(FIVE), 12: [[2, 4], ROAD] }), 1800],
  ["two lines with no road each pay", sea({ 10: [[1, 3], FIVE], 11: [[1, 4, 3], FIVE] }), 900],
  ["one way takes its route's time", sea({ 10: [[1, 3], FERRY] }, route(ROUTE, [10])), 3000],
  ["two ways share it", sea(inTwo(FERRY), route()), 3000],
  ["ways with no tags share it", sea(inTwo(""), route()), 3000],
  ["ways that repeat it share it", sea(inTwo(`${FERRY},duration=00:40`), route()), 3000],
  ["a way's own time is part of it", sea(inTwo(FIVE, FERRY), route()), 3000],
  ["the ways' own times go first", sea(inTwo(FIVE), route()), 1200],
  [
    "a road on the route takes none",
    sea({ ...inTwo(""), 12: [[5, 1], ROAD] }, route(ROUTE, [12, 10, 11])),
    3000,
  ],
  ["a route that lacks a way gives none", sea(inTwo(FERRY), route(ROUTE, [10, 11, 99])), 960 + 600],
])("ferries: %s", async (_, map, seconds) => {
  for (const profile of ["drive", "walk"]) {
    const { network } = await read(map, { profile });
    expect([costBetween(network, 1, 3), costBetween(network, 3, 1)].map(Math.round)).toEqual([
      seconds,
      seconds,
    ]);
  }
});

test("a route's time is shared by length, and only a guessed time is counted", async () => {
  const { network, warnings } = await read(sea(inTwo(FERRY), route()));
  expect(costBetween(network, 1, 2)).toBeCloseTo(600 + 300, 1);
  expect(warnings).toEqual([]);
  const cut = await read(sea(inTwo(FERRY), route(ROUTE, [10, 11, 99])));
  expect(cut.warnings.join()).toMatch(/timed but incomplete.*\(2\)/);
});

test("a route says who may board", async () => {
  const map = sea({ ...inTwo(FERRY), 12: [[5, 1], ROAD] }, route(`${ROUTE},motor_vehicle=no`));
  expect([...(await read(map)).network.edges.wayIds]).toEqual([12]);
  expect(costBetween((await read(map, { profile: "walk" })).network, 1, 3)).toBeCloseTo(3000, 1);
});

test("a wait that a profile of one's own gives to a street is paid on every way", async () => {
  const profile = {
    name: "slow",
    directed: false,
    way: () => ({ forward: 36, backward: 36, wait: 7 }),
  };
  expect(costBetween((await read(sea(inTwo(ROAD)), { profile })).network, 1, 3)).toBeCloseTo(
    414,
    1,
  );
});

describeWith("osmium-tool", hasOsmium, "in a PBF file", () => {
  test.each([
    ["a square", square()],
    ["a route", sea(inTwo(""), route())],
  ])("%s reads as in XML, wherever the relations stand", async (_, map) => {
    const expected = await read(map, { profile: "walk" });
    const parts = ["node", "way", "relation"].map((type) => {
      osmium("cat", "-O", "-t", type, file("map.osm"), "-o", file(`${type}.pbf`));
      return file(`${type}.pbf`);
    });
    for (const order of [parts, [parts[0], parts[2], parts[1]]]) {
      osmium("cat", "-O", ...order, "-o", file("map.pbf"));
      expect((await readNetwork(file("map.pbf"), { profile: "walk" })).network).toEqual(
        expected.network,
      );
    }
  });
});

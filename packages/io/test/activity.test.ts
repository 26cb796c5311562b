import { readFileSync } from "node:fs";
import { InputError } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { placeActivity } from "../src/activity/place-activity.js";
import { writeUnplaced } from "../src/activity/report.js";
import {
  box,
  buildingsXml,
  held,
  layer,
  polygon,
  ring,
  scratchFiles,
} from "./support/activity-files.js";
import { allCosts, grid, streets, total } from "./support/streets.js";

const write = scratchFiles();
// Node `10 * row + column` lies at (100 * column, 100 * row), or as many thousandths of a degree.
const plane = streets(...grid(10, 100));
const globe = streets(...grid(10, 0.001, [30, 0]), { kind: "lonlat" });

/** Places, and checks that every column adds up. */
async function place(network, name, text, options = {}) {
  const placed = await placeActivity(network, {
    file: write(name, text),
    columns: ["n"],
    ...options,
  });
  placed.columns.forEach(({ values, input, assigned }, at) => {
    if (options.columns?.[at].meanBy) return;
    expect(total(values)).toBeCloseTo(assigned, 6);
    expect(assigned + total(placed.unplaced.columns[at].values)).toBeCloseTo(input, 6);
  });
  return { ...placed, held: held(placed.columns[0].values), said: placed.warnings.join("\n") };
}

describe("rows with ids", () => {
  test("join to nodes, and those without a node are listed", async () => {
    const { held, unplaced, said } = await place(
      plane,
      "a.csv",
      "id,n\n3,5\n3,1\n7,2\nnowhere,4\n500,0\n",
    );
    expect(held).toEqual({ 3: 6, 7: 2 });
    expect(said).toMatch(/4 of 12 \(33.3%\) not placed/);
    const list = write("unplaced.csv");
    await writeUnplaced(list, unplaced);
    expect(readFileSync(list, "utf8")).toBe("id,reason,n\nnowhere,without a matching node,4\n");
  });

  test("need no coordinates on the network, even if they have their own", async () => {
    const bare = { ...plane, coordinates: undefined };
    expect((await place(bare, "a.csv", "id,x,y,n\n3,0,0,5\n")).held).toEqual({ 3: 5 });
  });

  test("stay on their own node when it shares its position with another", async () => {
    const doubled = streets(
      [
        [0, 0],
        [0, 0],
        [9, 0],
      ],
      [
        [0, 1, 0],
        [1, 2, 1],
      ],
    );
    expect((await place(doubled, "a.csv", "id,x,y,n\n0,0,0,1\n1,0,0,2\n")).held).toEqual({
      0: 1,
      1: 2,
    });
  });

  test("are not placed off the zones", async () => {
    const zones = Array.from(plane.ids, (id) => +(id === 7));
    const { held, unplaced } = await place(plane, "a.csv", "id,n\n3,5\n7,2\n", { zones });
    expect([held, unplaced.ids]).toEqual([{ 7: 2 }, ["3"]]);
    await expect(place(plane, "a.csv", "id,n\n3,5\n", { zones })).rejects.toThrow(/Nothing in/);
  });
});

describe("points", () => {
  const points = "id,x,y,n\nshop,125,10,8\nfarm,0,-9000,3\nlost,,,1\n";

  test("are shared between the ends of their edge, or go to the nearest node", async () => {
    const { held, unplaced } = await place(plane, "a.csv", points);
    expect(held).toEqual({ 1: 6, 2: 2 });
    expect(unplaced.ids).toEqual(["farm", "lost"]);
    expect(unplaced.reasons).toEqual(["over 1100 units from the network", "without a position"]);
    const far = await place(plane, "a.csv", points, { snap: "node", maxSnap: 9000 });
    expect(far.held).toEqual({ 0: 3, 1: 8 });
    expect(far.said).toMatch(/1 point snapped from over 300 units away, up to 9000 units/);
  });

  test("become nodes of their own when the walk is charged", async () => {
    const { network, columns } = await place(plane, "a.csv", points, { walkCost: 2 });
    const shop = columns[0].values.indexOf(8);
    expect([network.coordinates.x[shop], network.coordinates.y[shop]]).toEqual([125, 10]);
    expect(allCosts(network)[0][shop]).toBe(10 + 2.5 + 20);
  });

  test("of a multipoint or along a line share its count", async () => {
    const many = {
      type: "MultiPoint",
      coordinates: [
        [0, 0],
        [900, 900],
      ],
    };
    const line = {
      type: "LineString",
      coordinates: [
        [100, 500],
        [300, 500],
      ],
    };
    const { held } = await place(plane, "a.geojson", layer([{ n: 2 }, many], [{ n: 8 }, line]));
    expect(held).toEqual({ 0: 1, 99: 1, 51: 2, 52: 4, 53: 2 });
  });

  test("give a rate as its weighted mean", async () => {
    const text = "x,y,people,income\n0,0,1,10\n0,0,3,50\n0,0,9,\n100,0,2,-5\n";
    const { held } = await place(plane, "a.csv", text, {
      columns: [{ name: "income", meanBy: "people" }],
    });
    expect(held).toEqual({ 0: 40, 1: -5 });
  });

  test("may have degrees under the names x and y", async () => {
    expect((await place(globe, "a.csv", "x,y,n\n30.002,0.001,1\n")).held).toEqual({ 12: 1 });
  });
});

describe("wrong input is refused", () => {
  const strip = streets(
    [
      [5000, 0],
      [5100, 0],
    ],
    [[0, 1, 1]],
  );
  const good = "30.001,0.002,1\n".repeat(9);
  test.each([
    ["swapped degrees", globe, "lon,lat,n\n0.002,30.001,1\n", /row 2.*look swapped/],
    ["one swapped row", globe, `lon,lat,n\n${good}0.002,30.001,1\n`, /row 11.*look swapped/],
    ["swapped x and y", strip, "x,y,n\n3,5050,1\n", /x and y look swapped/],
    ["metres on the globe", globe, "x,y,n\n451000,305000,1\n", /`crs: /],
    ["degrees on a plane", plane, "lon,lat,n\n30.001,0.002,1\n", /lies on a plane/],
    [
      "degrees named x and y on a plane",
      plane,
      "x,y,n\n30.001,0.002,1\n30.043,0.01,1\n",
      /lies on a plane/,
    ],
    ["another place", globe, "lon,lat,n\n-70,40,1\n", /Nothing in .* km away/],
    ["ids that match nothing", plane, "id,n\nE01,1\n", /"E01" nor any other/],
    ["no way to place", plane, "name,n\nshop,1\n", /no coordinates, shapes or node ids/],
    [
      "points without coordinates",
      { ...plane, coordinates: undefined },
      "x,y,n\n1,1,1\n",
      /no coordinates/,
    ],
    ["a negative count", plane, "id,n\n1,2\n2,-999\n", /row 3.*negative/],
    ["an unknown column", plane, "id,m\n1,2\n", /no column "n"/],
  ])("%s", async (_, network, text, message) => {
    const placing = place(network, "bad.csv", text);
    await expect(placing).rejects.toThrow(InputError);
    await expect(placing).rejects.toThrow(message);
  });

  test("but not points that merely spread wider than the network", async () => {
    const [nodes, edges] = grid(8, 3000);
    const tall = streets(
      nodes.slice(0, 32),
      edges.filter(([, to]) => to < 32),
    );
    const text = `x,y,n\n${nodes.map((at) => `${at},1`).join("\n")}`;
    expect((await place(tall, "a.csv", text, { maxSnap: 100 })).columns[0].assigned).toBe(32);
  });

  test("and a cancelled run stops", async () => {
    const signal = AbortSignal.abort();
    await expect(place(plane, "a.csv", "x,y,n\n1,1,1\n", { signal })).rejects.toThrow(/abort/i);
  });
});

describe("areas", () => {
  test("are shared along their streets by length, less their holes", async () => {
    const cross = await place(plane, "a.geojson", layer([{ n: 16 }, box(450, 450, 550, 550)]));
    expect(cross.held).toEqual({ 55: 12, 45: 1, 54: 1, 56: 1, 65: 1 });
    const holed = polygon(ring(450, 450, 550, 550), ring(475, 475, 525, 525));
    const { held } = await place(plane, "a.geojson", layer([{ n: 32 }, holed]));
    expect(held).toEqual({ 55: 20, 45: 3, 54: 3, 56: 3, 65: 3 });
  });

  test("without a street go to their centre", async () => {
    const { held, said } = await place(
      plane,
      "a.geojson",
      layer([{ n: 10 }, box(420, 405, 440, 415)]),
    );
    expect(held).toEqual({ 44: 7, 45: 3 });
    expect(said).toMatch(/1 area placed at the centre/);
  });

  test("may cross the antimeridian", async () => {
    const [nodes, edges] = grid(10, 0.001, [179.995, 0]);
    const wrapped = nodes.map(([x, y]) => [x > 180 ? x - 360 : x, y]);
    const area = layer([{ n: 16 }, box(179.9995, 0.0045, -179.9995, 0.0055)]);
    const { held } = await place(streets(wrapped, edges, { kind: "lonlat" }), "a.geojson", area);
    expect(held).toEqual({ 55: 12, 45: 1, 54: 1, 56: 1, 65: 1 });
  });

  test("outside the network are not snapped, and those astride its edge keep only their share", async () => {
    const areas = layer(
      [{ id: "whole", n: 100 }, box(-50, -50, 950, 450)],
      [{ id: "astride", n: 100 }, box(550, 550, 1350, 950)],
      [{ id: "beyond", n: 100 }, box(1100, 0, 1400, 300)],
    );
    const { unplaced } = await place(plane, "a.geojson", areas);
    expect(unplaced.ids).toEqual(["astride", "beyond"]);
    expect(unplaced.reasons).toEqual(["only partly covered by the network", "outside the network"]);
    expect(unplaced.columns[0].values[0]).toBeGreaterThan(45);
    expect(unplaced.columns[0].values[0]).toBeLessThan(65);
    expect((await place(plane, "a.geojson", areas, { partial: "all" })).unplaced.ids).toEqual([
      "beyond",
    ]);
  });
});

describe("buildings", () => {
  const side = 0.0002;
  const buildingsFrom = write(
    "buildings.osm",
    buildingsXml([
      [30.001, 0.001, side, { building: "house", "building:levels": 1 }],
      [30.002, 0.001, side, { building: "apartments", "building:levels": 3 }],
      [30.003, 0.001, 2 * side, { building: "office", "building:levels": 1 }],
      [30.004, 0.001, side, { building: "shed" }],
      [30.001, 0.002, side, { building: "yes", "building:levels": 4 }],
      [30.001, 0.005, side, { building: "house" }],
      [30.005, 0.007, side, { building: "shed" }],
    ]),
  );
  const counts = { residents: 80, jobs: 16, visits: 12 };
  const placeIn = async (area, columns = Object.keys(counts)) => {
    const placed = await place(globe, "a.geojson", layer([counts, area]), {
      buildingsFrom,
      columns,
    });
    return placed.columns.map(({ values }) =>
      Object.entries(held(values))
        .map(([v, n]) => [+v, Math.round(n)])
        .filter(([, n]) => n),
    );
  };

  test("take residents and jobs by floor area and use", async () => {
    const area = box(30.0005, 0.0005, 30.0045, 0.0025);
    expect(await placeIn(area)).toEqual([
      [
        [11, 10],
        [12, 30],
        [21, 40],
      ],
      [
        [13, 8],
        [21, 8],
      ],
      [
        [11, 1],
        [12, 3],
        [13, 4],
        [21, 4],
      ],
    ]);
    expect(await placeIn(area, [{ name: "residents", use: "work" }])).toEqual([
      [
        [13, 40],
        [21, 40],
      ],
    ]);
  });

  test("of the wrong use serve where there is no other, but a shed never does", async () => {
    expect(await placeIn(box(30.0005, 0.0045, 30.0025, 0.0055), ["jobs"])).toEqual([[[51, 16]]]);
    const [alongStreets] = await placeIn(box(30.0045, 0.0065, 30.0055, 0.0075), ["jobs"]);
    expect(alongStreets).toEqual([
      [65, 1],
      [74, 1],
      [75, 12],
      [76, 1],
      [85, 1],
    ]);
  });

  test("that are too few for their people are pointed out", async () => {
    const areas = layer([{ code: "E1", population: 1500 }, box(30.0005, 0.0045, 30.0025, 0.0055)]);
    const { said } = await place(globe, "a.geojson", areas, {
      buildingsFrom,
      columns: ["population"],
    });
    expect(said).toMatch(/buildings of 1 area \("E1"\) have under 5 m²/);
  });

  test("known beyond a clipped network say how many live there", async () => {
    const homes = grid(10, 0.002, [30.0001, -0.004])[0].map(([x, y]) => {
      return [x, y, side, { building: "house", "building:levels": x < 30.009 ? 9 : 1 }];
    });
    const areas = layer([{ n: 100 }, box(30.005, 0.001, 30.017, 0.007)]);
    const options = { buildingsFrom: write("wide.osm", buildingsXml(homes)) };
    // Of six columns of houses, two of nine levels and one of one lie on or beside the streets.
    const { assigned } = (await place(globe, "a.geojson", areas, options)).columns[0];
    expect(assigned).toBeGreaterThan((100 * 18) / 22 - 0.1);
    expect(assigned).toBeLessThan((100 * 19) / 22 + 0.1);
  });
});

describe("census tables", () => {
  const spot = (x, y) => box(x + 1, y + 1, x + 3, y + 2);
  const areas = write(
    "areas.geojson",
    layer(
      [{ FID: 1, OA21CD: "S001" }, spot(-2, 0)],
      [{ FID: 2, OA21CD: "S002" }, spot(498, 500)],
      [{ FID: 3, OA21CD: "S003" }, spot(898, 800)],
    ),
  );
  const join = (text, options) =>
    place(plane, "census.csv", text, { areas, snap: "node", ...options });
  const scottish = [
    '"Scotland\'s Census 2022"',
    '"UV101b - Usual resident population by sex by age"',
    '"All people"',
    "",
    '"Counting: Individuals"',
    "",
    ',"All people","Female","Male"',
    '"S001",120,60,60',
    '"S002",45,-,45',
    '"S003",-,-,-',
    "",
    '"Crown copyright 2024"',
  ];

  test.each([
    [
      "Nomis",
      '"date","geography code","Residence type: Total; measures: Value"\n2021,S001,120\n2021,S002,45\n',
      "Residence type: Total; measures: Value",
    ],
    ["WP001", "Output Areas Code,Output Areas Label,Count\nS002,S002,45\nS001,S001,120\n", "Count"],
    ["Scotland", scottish.join("\r\n"), "All people"],
  ])("in the layout of %s join with or without a key", async (_, text, column) => {
    for (const key of [undefined, "oa21cd"]) {
      expect((await join(text, { key, columns: [column] })).held).toEqual({ 0: 120, 55: 45 });
    }
  });

  test("report rows without an area and areas without a row", async () => {
    const { unplaced, said } = await join("code,n\ns001,5\nS009,7\n", { key: "code=OA21CD" });
    expect([unplaced.ids, unplaced.reasons]).toEqual([["S009"], ["without a matching area"]]);
    expect(said).toMatch(/no row for 2 areas .*"S002", "S003"/);
  });

  test("match codes that have lost their zeros, and areas stored in parts", async () => {
    const parts = layer(
      [{ GEOID: "01001" }, box(50, 90, 150, 110)],
      [{ GEOID: "01001" }, box(450, 490, 550, 510)],
    );
    const { held } = await join("GEOID,n\n1001,10\n", { areas: write("parts.geojson", parts) });
    expect([held[11], held[55]]).toEqual([expect.closeTo(5, 0), expect.closeTo(5, 0)]);
  });

  test.each([
    ["code,n\nW1,1\n", "code=OA21CD", /No code in "code".*"W1".*"S001"/],
    ["code,n\nW1,1\n", undefined, /No column of .* shares codes/],
    [
      "code,n\nS001,1\nS002,1\nS001,1\n",
      "code=OA21CD",
      /row 4: the area "S001" is also in .*row 2/,
    ],
    ["code,n\nS001,1\n", "code=LSOA", /no column "LSOA"/],
  ])("%j with the key %s is refused", async (text, key, message) => {
    await expect(join(text, { key })).rejects.toThrow(message);
  });
});

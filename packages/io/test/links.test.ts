import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { describeWith } from "../../../test/support/shared.js";
import { readNetwork } from "../src/networks/read.js";
import { csv, geojson, graphml } from "./support/link-files.js";
import { costBetween, degrees, expectRefusal, osmXml, scratchFolder } from "./support/osm-files.js";

const file = scratchFolder();
const NO = Infinity;
const rounded = (value) => Math.round(value * 1000) / 1000;
const line = (columns, ...points) => ({ columns, line: points.map((point) => point.map(degrees)) });
const lines = (links, options?) => readNetwork(file("roads.geojson", geojson(links)), options);
const table = (rows, options?) => readNetwork(file("roads.csv", csv(rows)), options);

/** Links of 1 km, end to end, with these columns. */
const road = (rows, options?) =>
  lines(
    rows.map((columns, row) =>
      line({ a_node: row, b_node: row + 1, ...columns }, [1000 * row, 0], [1000 * row + 1000, 0]),
    ),
    options,
  );

/** The cost along and against each of those links. */
const bothWays = ({ network }) =>
  Array.from({ length: network.nodeCount - 1 }, (_, row) =>
    [costBetween(network, row, row + 1), costBetween(network, row + 1, row)].map(rounded),
  );

function between({ network }, ...places) {
  const { x, y } = network.coordinates;
  const [from, to] = places.map(([east, north]) =>
    network.ids.find(
      (_, node) => Math.hypot(x[node] - degrees(east), y[node] - degrees(north)) < 1e-9,
    ),
  );
  return rounded(costBetween(network, from, to));
}

describe("costs", () => {
  test.each([
    [{ "Travel Time (min)": 2 }, {}, 120, 'column "Travel Time (min)", in minutes'],
    [{ hours: 0.05 }, {}, 180, "in hours"],
    [{ cost_s: 70, length_m: 1000 }, {}, 70, '"cost_s", in seconds'],
    [{ time: 2 }, {}, 2, '"time", as given'],
    [{ "Speed (km/h)": 36 }, {}, 100, "in km/h, over the lengths of the lines, in metres"],
    [{ speed_mps: 10, length: 1200 }, {}, 120, 'over column "length", in metres'],
    [{ kph: 36, length: 1.2 }, {}, 120, 'column "length", in kilometres'],
    [{ kph: 36, length: 0.009 }, {}, 100, "the lengths of the lines"],
    [{ miles: 0.7 }, {}, 1126.541, "in miles, as metres"],
    [{ free_flow_time: 1, speed: 3281 }, {}, 60, '"free_flow_time", in minutes'],
    [{ class: "primary" }, {}, 55.385, 'drive profile for the classes in "class"'],
    [{ tags: '{"highway": "primary", "maxspeed": "45"}' }, {}, 100, "drive profile"],
    [{ highway: "I-95", seconds: 9 }, {}, 9, '"seconds"'],
    [{ cost: 1, rush_min: 3 }, { costColumn: "RUSH_MIN" }, 180, '"rush_min", in minutes'],
    [{ cost: 1, bus_speed: 20 }, { costColumn: "bus_speed" }, 180, '"bus_speed", in km/h'],
    [{ highway: "primary", length: 1100 }, { costColumn: "length" }, 1100, '"length"'],
    [{ seconds: 60, highway: "steps" }, { profile: "walk" }, 720, "walk profile"],
  ])("%j with %j", async (columns, options, cost, said) => {
    const result = await road([columns], options);
    expect(bothWays(result)).toEqual([[cost, cost]]);
    expect(result.network.reading.costs).toContain(said);
  });

  test("either column of a pair closes its direction, and a pair can be named", async () => {
    const pairs = [
      [5, 7],
      [-5, 7],
      [5, -1],
      [null, 7],
      ["inf", 7],
      [5, "nan"],
      [-1, -1],
    ];
    const expected = [
      [5, 7],
      [NO, 7],
      [5, NO],
      [NO, 7],
      [NO, 7],
      [5, NO],
      [NO, NO],
    ];
    expect(bothWays(await road(pairs.map(([cost, rcost]) => ({ cost, rcost }))))).toEqual(expected);
    const named = pairs.map(([up, down]) => ({ up, down }));
    expect(bothWays(await road(named, { costColumn: "up,down" }))).toEqual(expected);
    const found = pairs.map(([toll, reverse_toll]) => ({ toll, reverse_toll }));
    expect(bothWays(await road(found, { costColumn: "toll" }))).toEqual(expected);
  });

  test.each([
    [[{ speed: 3281 }], {}, /"speed", in km\/h, the typical link is travelled at 3280 km\/h/],
    [[{ cost: -1 }], {}, /feature 1: column "cost" has "-1", which is negative.*reverse_cost/],
    [[{ cost: 1 }, { cost: "nan" }], {}, /feature 2: column "cost" is empty/],
    [[{ cost: 1 }, { cost: "soon" }], {}, /feature 2: column "cost" has "soon"/],
    [[{ cost: 1 }], { costColumn: "fare" }, /no column "fare"/],
    [[{ cost: 1 }], { directionColumn: "way" }, /no column "way"/],
    [[{ cost: 1, oneway: "sometimes" }], {}, /oneway is "sometimes".*`directionColumn`/],
    [[{ cost: 1, oneway: "T" }], {}, /oneway is "T"/],
    [["FT", "N", "N"].map((oneway) => ({ cost: 1, oneway })), {}, /would close most links/],
  ])("%j with %j is refused", (rows, options, pattern) =>
    expectRefusal(road(rows, options), pattern),
  );

  test("a table with no cost is refused, and so is a column for a file that has none", async () => {
    await expectRefusal(
      readNetwork(file("two.csv", "u,v,cost,cost\n1,2,3,4\n")),
      /2 columns named/,
    );
    await expectRefusal(
      table([{ from: 1, to: 2, fare: 3 }]),
      /no column "cost".*"fare".*`costColumn`/,
    );
    await expectRefusal(
      readNetwork(file("x.osm", "<osm/>"), { costColumn: "a" }),
      /has no columns/,
    );
  });
});

test.each([
  [[{ seconds: 60 }], undefined],
  [
    [
      {
        travel_time: 60,
        length: 1000,
        speed_kph: 60,
        highway: "primary",
        maxspeed: 60,
        reversed: "False",
      },
    ],
    undefined,
  ],
  [
    [
      { seconds: 60, pre_dir: "N" },
      { seconds: 60, pre_dir: "SW" },
    ],
    undefined,
  ],
  [[{ seconds: 60, last_edit_time: "2020-01-01" }], undefined],
  [[{ travel_time: 1 }], /"travel_time", in seconds, the typical link is travelled at 3600 km\/h/],
  [[{ minutes: 600 }], /travelled at 0.1 km\/h/],
  [[{ kph: 50 }, { kph: 50 }, { kph: 998 }], /feature 3.*998 km\/h; check the 1 link above/],
  [[{ speed: 50 }], /"speed" state no unit, so km\/h was assumed/],
  [[{ kph: 50, length: 1600 }], /about 1.6 times those of the lines/],
  [[{ cost: 0.009, cost_s: 60 }], /column "cost_s" was not used, but may hold costs/],
  [[{ FT_Minutes: 1, TF_Minutes: 0 }], /cost 0 in one direction only/],
  [[{ seconds: 60, direction: 1 }], /a 1 in column "direction" was taken to make a link one-way/],
  [[{ SPEED_CAT: 4 }], /"SPEED_CAT" was not used/],
  [[{ length: 1000, am_peak_time: 4 }], /"am_peak_time" was not used/],
  [[{ seconds: 60, direction: 2 }], /"direction" was not used, but may hold directions/],
  [[{ seconds: 60, ONEWAY_CD: "X" }], /"ONEWAY_CD" was not used/],
  [[{ seconds: 60, access: "no" }], /"access" was not used, but may hold closures/],
  [[{ highway: "primary", other_tags: `"note"=>"${"x".repeat(230)}","onew` }], /cut short/],
])("the warnings for %j are %s", async (rows, pattern) => {
  const { warnings } = await road(rows);
  if (pattern) expect(warnings.join()).toMatch(pattern);
  else expect(warnings).toEqual([]);
});

describe("directions", () => {
  const [ALONG, AGAINST, BOTH, SHUT] = [
    [1, NO],
    [NO, 1],
    [1, 1],
    [NO, NO],
  ];
  test.each([
    ["Oneway", ["FT", "TF", "", "N"], [ALONG, AGAINST, BOTH, SHUT]],
    ["ONE_WAY", ["Y", "N", "None"], [ALONG, BOTH, BOTH]],
    ["oneway", ["1.0", "-1.0", "0.0", "nan"], [ALONG, AGAINST, BOTH, BOTH]],
    ["DIR_TRAVEL", ["F", "T"], [ALONG, AGAINST]],
    ["dir_travel", ["B", "N"], [BOTH, SHUT]],
    [
      "directionality",
      ["in direction", "inOppositeDirection", "Both Directions"],
      [ALONG, AGAINST, BOTH],
    ],
    ["TrafDir", ["W", "A", "T", "P"], [ALONG, AGAINST, BOTH, SHUT]],
    ["oneway", ["t", "f"], [ALONG, BOTH]],
    ["two_way", [true, false], [BOTH, ALONG]],
    ["direction", ["N", "S"], [BOTH, BOTH]],
    ["other_tags", ['"oneway"=>"-1"', '"junction"=>"roundabout"', null], [AGAINST, ALONG, BOTH]],
  ])("%s with %j", async (name, values, expected) => {
    expect(bothWays(await road(values.map((value) => ({ cost: 1, [name]: value }))))).toEqual(
      expected,
    );
  });

  test("a column of directions decides, also when every row is said to be an arc", async () => {
    const rows = [
      { cost: 1, oneway: "yes" },
      { cost: 1, oneway: "no" },
    ];
    expect(bothWays(await road(rows, { directed: true }))).toEqual([ALONG, BOTH]);
    expect(bothWays(await road(rows, { directed: false }))).toEqual([BOTH, BOTH]);
    expect(bothWays(await road([{ cost: 1, oneway: "?" }], { directed: false }))).toEqual([BOTH]);
    expect((await road(rows)).network.reading.directions).toBe('column "oneway"');
  });

  test("costs that leave only the other direction open are believed, and counted", async () => {
    const result = await road([{ cost: -1, reverse_cost: 1, oneway: "yes" }]);
    expect(bothWays(result)).toEqual([AGAINST]);
    expect(result.warnings.join()).toContain("contradicts");
  });

  test("the two rows of a two-way street each give their own direction's cost", async () => {
    const rows = [
      [0, 1, 100, "False"],
      [1, 0, 120, "False"],
      [1, 2, 5, "True"],
    ];
    const result = await table(rows.map(([u, v, seconds, oneway]) => ({ u, v, seconds, oneway })));
    expect(bothWays(result)).toEqual([
      [100, 120],
      [5, NO],
    ]);
    expect(result.network.edges.from).toHaveLength(2);
  });

  test("lines that look like arcs, but do not say so, get a warning", async () => {
    const arcs = [
      [0, 1],
      [1, 0],
      [1, 2],
      [2, 1],
      [2, 3],
    ];
    const { warnings } = await lines(
      arcs.map(([a, b]) => line({ cost: 1 }, [100 * a, 0], [100 * b, 0])),
    );
    expect(warnings.join()).toMatch(/looks like one-way arcs.*`directed: true`/);
  });

  test("HERE's flags close a link to a mode", async () => {
    const rows = [
      ["Y", "N"],
      ["N", "Y"],
    ].map(([AR_AUTO, AR_PEDEST]) => ({ kph: 36, AR_AUTO, AR_PEDEST }));
    expect(bothWays(await road(rows))).toEqual([[100, 100], SHUT]);
    expect(bothWays(await road(rows, { profile: "walk" }))).toEqual([SHUT, [720, 720]]);
  });
});

describe("OSM's tags in columns", () => {
  test.each([
    ["['residential', 'steps']", "['steps', 'residential']"],
    [
      ["residential", "steps"],
      ["steps", "residential"],
    ],
    ["(2:residential,steps)", "['steps' 'residential']"],
  ])("the list %j costs what %j does", async (one, other) => {
    const rows = [one, other, "residential"].map((highway) => ({ highway }));
    expect(bothWays(await road(rows)).map(([cost]) => cost)).toEqual([NO, NO, 144]);
    const halfAndHalf = (240 + 1800) / 2;
    expect(bothWays(await road(rows, { profile: "bike" })).map(([cost]) => cost)).toEqual([
      halfAndHalf,
      halfAndHalf,
      240,
    ]);
  });

  test("a list of access values closes an edge in either order", async () => {
    const rows = ["['no', 'yes']", "['yes', 'no']", "['yes', nan]"].map((access) => ({
      highway: "road",
      access,
    }));
    expect(bothWays(await road(rows)).map(([cost]) => cost)).toEqual([NO, NO, 144]);
  });

  test.each(["nan", "NaN", "None", "NULL", "<NA>", "NA"])("%s is no tag", async (blank) => {
    const tags = {
      highway: "residential",
      bridge: blank,
      tunnel: blank,
      maxspeed: blank,
      oneway: blank,
    };
    const result = await road([tags, { ...tags, bridge: "yes", maxspeed: "none" }]);
    expect([...result.network.edges.noSnap]).toEqual([0, 1]);
    expect(bothWays(result)).toEqual([
      [144, 144],
      [32.143, 32.143],
    ]);
  });

  test("no point snaps to a motorway, whatever gives its costs", async () => {
    const { network } = await road(
      ["motorway", "primary"].map((highway) => ({ highway, seconds: 50, oneway: "no" })),
    );
    expect([...network.edges.noSnap]).toEqual([1, 0]);
  });

  test("a ferry in two lines pays one wait", async () => {
    const ferry = { highway: null, other_tags: '"route"=>"ferry","duration"=>"00:05"' };
    const { network } = await road([{ highway: "road" }, ferry, ferry]);
    expect(costBetween(network, 1, 3)).toBeCloseTo(1200, 6);
  });

  test.each([
    ["{'init': 'epsg:4326'}", {}],
    ["+init=epsg:4326", {}],
    ["something else", { crs: "EPSG:4326" }],
  ])("GraphML in the system %s is read with %j", async (crs, options) => {
    const nodes = { 1: { x: 0, y: 0 }, 2: { x: degrees(1000), y: 0 } };
    const text = graphml({ graph: { crs }, nodes, edges: [[1, 2, { highway: "road" }]] });
    const { network } = await readNetwork(file("old.graphml", text), options);
    expect(costBetween(network, 1, 2)).toBeCloseTo(144, 6);
  });

  describeWith("GDAL", spawnSync("ogr2ogr", ["--version"]).status === 0, "exported by GDAL", () => {
    test.each(["drive", "walk", "bike"])("give %s the graph of the extract", async (profile) => {
      const corners = [
        [0, 0],
        [900, 0],
        [900, 700],
        [0, 700],
        [2000, 700],
      ];
      const extract = file(
        "town.osm",
        osmXml({
          nodes: Object.fromEntries(
            corners.map((at, node) => [node + 1, at.map((metres) => metres + 100)]),
          ),
          ways: {
            1: [[1, 2], "highway=primary,oneway=yes,maxspeed=30"],
            2: [[2, 3], "highway=residential,maxspeed:backward=20"],
            3: [[3, 4], "highway=residential,access=no,foot=yes"],
            4: [[4, 1], "highway=motorway"],
            5: [[3, 5], "route=ferry,duration=00:12"],
            6: [[1, 3], "waterway=river"],
          },
        }),
      );
      execFileSync("ogr2ogr", [file(`${profile}.geojson`), extract, "lines"], { stdio: "ignore" });
      const [exported, osm] = await Promise.all(
        [file(`${profile}.geojson`), extract].map(
          async (path) => (await readNetwork(path, { profile })).network,
        ),
      );
      const edgesOf = ({ edges: { wayIds, cost, reverseCost, noSnap } }) =>
        [wayIds, cost, reverseCost ?? [], noSnap].map((values) => Array.from(values, rounded));
      expect(edgesOf(exported)).toEqual(edgesOf(osm));
    });
  });
});

describe("where lines join", () => {
  const [WEST, EAST, SOUTH, NORTH, MIDDLE] = [
    [-500, 0],
    [500, 0],
    [0, -500],
    [0, 500],
    [0, 0],
  ];
  /** Two roads that cross in the middle, and a long way from one to the other. */
  const crossing = (west, east, south, north, round) =>
    lines([
      line({ cost: 1, ...west }, WEST, MIDDLE),
      line({ cost: 1, ...east }, MIDDLE, EAST),
      line({ cost: 1, ...south }, SOUTH, MIDDLE),
      line({ cost: 1, ...north }, MIDDLE, NORTH),
      line({ cost: 10, ...round }, EAST, NORTH),
    ]);
  const named = ([first, second], pairs) => pairs.map(([a, b]) => ({ [first]: a, [second]: b }));
  const LEVELS = [
    [0, 0],
    [null, 0],
    [0, 1],
    [1, 0],
    [0, 0],
  ];
  const NODES = [
    [1, 2],
    [2, 3],
    [4, 5],
    [5, 6],
    [3, 6],
  ];

  test.each([
    [named(["F_ZLEV", "T_ZLEV"], LEVELS), 14],
    [named(["F_ELEV", "T_ELEV"], LEVELS), 14],
    [named(["startGradeSeparation", "endGradeSeparation"], LEVELS), 14],
    [named(["source", "target"], NODES), 14],
    [named(["from", "to"], NODES), 14],
    [named(["FNODE_", "TNODE_"], NODES), 14],
    [[0, 0, 1, 1, 0].map((layer) => ({ layer })), 14],
    [[0, 0, 0, 1, 0].map((layer) => ({ layer })), 2],
    [["a", "a", "b", "b", "a"].map((layer) => ({ layer })), 2],
  ])("with %j the way round costs %d", async (columns, cost) => {
    const result = await crossing(...columns);
    expect([between(result, WEST, SOUTH), result.warnings]).toEqual([cost, []]);
  });

  test.each([
    [
      named(
        ["from", "to"],
        [
          [1, 9],
          [11, 19],
          [2, 8],
          [10, 18],
          [20, 30],
        ],
      ),
      /lines that meet do not share one/,
    ],
    [
      named(["from", "to"], new Array(5).fill(["High St", "Elm St"])),
      /lines that share one do not meet/,
    ],
    [named(["source", "target"], new Array(5).fill([0, 0])), /one value only/],
    [named(["source", "target"], [...NODES.slice(1), [null, null]]), /some rows have none/],
    [[0, 0, 1, 1, 0].map((LVL) => ({ LVL })), /joined whatever their "LVL"/],
  ])("with %j they join at the vertex, with a warning", async (columns, pattern) => {
    const result = await crossing(...columns);
    expect([between(result, WEST, SOUTH), result.network.inventedIds]).toEqual([2, true]);
    expect(result.warnings.join()).toMatch(pattern);
  });

  test("stated ends keep their ids, close a gap in the drawing, and are not cut at a vertex", async () => {
    const { network } = await lines([
      line({ u: "w", v: "e", cost: 1 }, WEST, MIDDLE, EAST),
      line({ u: "s", v: "n", cost: 2 }, SOUTH, MIDDLE, NORTH),
      line({ u: "e", v: "n", cost: 4 }, [503, 2], [0, 497]),
    ]);
    expect([costBetween(network, "w", "s"), network.nodeCount, network.inventedIds]).toEqual([
      7,
      4,
      undefined,
    ]);
  });

  test("a table that places the ends of its rows places its nodes", async () => {
    const row = {
      from_id: 1,
      to_id: 2,
      from_lon: 0,
      from_lat: 0,
      to_lon: degrees(1000),
      to_lat: 0,
      kph: 36,
    };
    const { network } = await table([row]);
    expect([network.coordinates.kind, rounded(network.edges.cost[0])]).toEqual(["lonlat", 100]);
  });
});

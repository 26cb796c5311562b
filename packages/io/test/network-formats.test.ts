import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { createGraph, seededRandom, shortestCosts } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { describeWith, describeWithShared, shared } from "../../../test/support/shared.js";
import { networkGraph } from "../src/network/graph.js";
import { polygonRegion } from "../src/network/region.js";
import { readNetwork } from "../src/networks/read.js";
import { graphml } from "./support/link-files.js";
import {
  costBetween,
  degrees,
  expectRefusal,
  hasOsmium,
  osmium,
  scratchFolder,
} from "./support/osm-files.js";

const file = scratchFolder();
const read = (name, content, options?) => readNetwork(file(name, content), options);

describe("DIMACS", () => {
  test("merging opposite arcs changes no shortest path", async () => {
    const random = seededRandom(9);
    const pick = (range) => Math.floor(random() * range);
    for (let round = 0; round < 60; round++) {
      const nodeCount = 1 + pick(6);
      const some = Array.from({ length: pick(14) }, () => [
        pick(nodeCount),
        pick(nodeCount),
        pick(3),
      ]);
      const arcs = round % 2 ? some : [...some, ...some.map(([a, b, cost]) => [b, a, cost])];
      const lines = arcs.map(([a, b, cost]) => `a ${a + 1} ${b + 1} ${cost}`);
      const { network } = await read(
        "random.gr",
        [`p sp ${nodeCount} ${arcs.length}`, ...lines].join(["\r\n", "\n", "\r"][round % 3]),
      );
      if (round % 2 === 0)
        expect(network).toMatchObject({
          directed: false,
          edges: { from: { length: some.length } },
        });
      const [from, to, cost] = [0, 1, 2].map((field) => arcs.map((arc) => arc[field]));
      const plain = createGraph({ nodeCount, from, to, cost, directed: true });
      for (let node = 0; node < nodeCount; node++) {
        expect([...shortestCosts(networkGraph(network), node)]).toEqual([
          ...shortestCosts(plain, node),
        ]);
      }
    }
  });

  test("coordinates are degrees or a plane, and a clip needs them", async () => {
    const path = file("map.gr.gz", gzipSync("c roads\np sp 3 2\na 1 2 5\na 2 3 7\n"));
    await expectRefusal(readNetwork(path, { clip: [0, 0, 1, 1] }), /no coordinates to clip/);
    file("map.co", "p aux sp co 3\nv 1 -73500000 41000000\nv 2 -73600000 41000000\nv 3 0 0\n");
    const { network, warnings } = await readNetwork(path, {
      clip: "-74,40,-73,42",
      directed: false,
    });
    expect(network.coordinates).toMatchObject({ kind: "lonlat", x: Float64Array.of(-73.5, -73.6) });
    expect(costBetween(network, 2, 1)).toBe(5);
    expect(warnings).toEqual(["Left out by the clip: nodes (1); edges (1)."]);
    file("map.co", "v 1 0 0\nv 2 0 10\nv 3 10 10\n");
    expect((await readNetwork(path)).network.coordinates.kind).toBe("plane");
    file("map.co", "v 1 0 0\nv 3 10 10\n");
    await expectRefusal(readNetwork(path), /map.co does not place node 2/);
  });

  test.each([
    ["", /holds no graph/],
    ["a 1 2 3", /line 1.*opening line/],
    ["p sp 2 2\na 1 2 3", /declares 2 arcs but holds 1/],
    ["p sp 2 1\na 1 3 3", /line 2.*unknown node/],
    ["p sp 2 1\na 1 2 -3", /line 2.*give 0 or more/],
    ["p sp 2 1\na 1 2 x", /line 2.*not an arc/],
    ["p sp 900000000 0", /without an arc/],
  ])("%j is refused", (text, pattern) => expectRefusal(read("bad.gr", text), pattern));
});

describe("GraphML", () => {
  const street = {
    highway: "['primary', 'trunk']",
    maxspeed: "['40', '50']",
    length: 1000,
    osmid: "[7, 8]",
  };
  const town = {
    graph: { crs: "epsg:4326" },
    nodes: {
      1: { x: 0, y: 0, jobs: 4 },
      2: { x: 0.01, y: 0, name: "Mill" },
      3: { x: 0.01, y: 0.01 },
    },
    edges: [
      [
        1,
        2,
        {
          ...street,
          oneway: "False",
          geometry: "LINESTRING (0.01 0, 0.007 0.001, 0.003 0.001, 0 0)",
        },
      ],
      [2, 3, { ...street, oneway: "True", tunnel: "yes" }],
      [2, 1, { ...street, oneway: "False" }],
    ],
  };

  test("an OSMnx graph gets the profile's times, and one edge for a two-way street", async () => {
    const { network } = await read("town.graphml.gz", gzipSync(graphml(town)));
    expect([...network.edges.cost]).toEqual([100, 100]);
    expect([...network.edges.reverseCost]).toEqual([100, Infinity]);
    expect([...network.edges.geometry.x]).toEqual([0.003, 0.007]);
    expect([...network.edges.wayIds]).toEqual([7, 7]);
    expect(network.edges.noSnap[1]).toBe(1);
    expect(network.columns).toEqual([{ name: "jobs", values: Float64Array.of(4, 0, 0) }]);
  });

  test("its own travel times are for driving", async () => {
    const edges = town.edges.map(([a, b, values], i) => [
      a,
      b,
      { ...(values as object), travel_time: 10 + i },
    ]);
    const path = file("timed.graphml", graphml({ ...town, edges }));
    expect(costBetween((await readNetwork(path)).network, 2, 1)).toBe(12);
    expect(costBetween((await readNetwork(path, { profile: "walk" })).network, 3, 1)).toBe(1440);
  });

  test("a plain graph with text ids, defaults and a weight of two types", async () => {
    const keys = `<key id="i" for="edge" attr.name="weight"><default>9</default></key><key id="f" for="edge" attr.name="weight"/>`;
    const nodes = ["a", "b", "007"].map((id) => `<node id="${id}"/>`).join("");
    const edges = `<edge source="a" target="b"><data key="f">0.5</data></edge><edge source="b" target="007"/>`;
    const text = `<graphml>${keys}<graph edgedefault="undirected">${nodes}${edges}</graph></graphml>`;
    const { network } = await read("plain.xml", text);
    expect(costBetween(network, "007", "a")).toBe(9.5);
  });

  const pair = { nodes: { a: {}, b: {} }, edges: [["a", "b", { cost: 1 }]] };
  test.each([
    [graphml(pair).slice(0, -20), /truncated/],
    [graphml({ ...pair, edges: [["a", "c", {}]] }), /no node "c"/],
    [graphml({ ...pair, edges: [["a", "b", {}]] }), /edge "a" to "b".*no length/],
    [graphml({ ...pair, edges: [["a", "b", { cost: -1 }]] }), /edge "a" to "b".*negative/],
    [graphml({ ...pair, edges: [] }), /no edges/],
    [graphml(pair).replace('id="b"', 'id="a"'), /occurs twice/],
    [graphml(pair).replace("</node>", "<graph/></node>"), /more than one graph/],
    [graphml({ ...town, graph: {}, edges: [[1, 2, { highway: "road" }]] }), /no coordinate system/],
  ])("bad file %# is refused", (text, pattern) =>
    expectRefusal(read("bad.graphml", text), pattern),
  );
});

describe("line layers", () => {
  const line = (properties, ...points) => ({
    type: "Feature",
    properties,
    geometry: { type: "LineString", coordinates: points.map((point) => point.map(degrees)) },
  });
  const layer = (features, options?) =>
    read("roads.geojson", JSON.stringify({ type: "FeatureCollection", features }), options);
  // Nodes 1, 2 and 3 lie along the first line, and 4 at the far end of the second.
  const tee = (first, second = first) => [
    line(first, [0, 0], [50, 0], [100, 0], [100, 0], [400, 0]),
    line(second, [100, 0], [100, 100]),
  ];

  test.each([
    [{ cost: 8 }, {}, 10, 10, "unknown"],
    [{ COST: 8, reverse_cost: 4 }, {}, 10, 5, "unknown"],
    [{ cost: 8, reverse_cost: -1 }, {}, 10, Infinity, "unknown"],
    [{ cost: 8, oneway: "TF" }, {}, Infinity, 10, "unknown"],
    [{ cost: 8, oneway: true }, { directed: false }, 10, 10, "unknown"],
    [{ minutes: 1 }, {}, 75, 75, "seconds"],
    [{ speed: 36 }, {}, 20, 20, "seconds"],
    [{ speed: 36 }, { profile: "walk" }, 144, 144, "seconds"],
    [{ fclass: "primary", maxspeed: 45, oneway: "T", bridge: "F" }, {}, Infinity, 20, "seconds"],
    [{ name: "High Street" }, {}, 200, 200, "unknown"],
  ])("%j with %j", async (properties, options, there, back, costUnit) => {
    const { network } = await layer(tee(properties), options);
    expect(network).toMatchObject({ nodeCount: 4, costUnit });
    expect(costBetween(network, 1, 4)).toBeCloseTo(there, 6);
    expect(costBetween(network, 4, 1)).toBeCloseTo(back, 6);
  });

  test("speed 0 closes a line, which then cuts no other", async () => {
    const { network, warnings } = await layer(tee({ speed: 36 }, { speed: 0 }));
    expect(network.nodeCount).toBe(2);
    expect(warnings.join()).toMatch(/left out.*\(1\)/);
  });

  test("lines that only cross do not join, and a warning says so", async () => {
    const crossing = [line({ cost: 1 }, [-9, 0], [9, 0]), line({ cost: 1 }, [0, -9], [0, 9])];
    expect((await layer(crossing)).warnings.join()).toContain("falls into 2 pieces");
  });

  test("a table with WKT is lines on a plane, where speeds need a coordinate system", async () => {
    const text = 'WKT,name\n"LINESTRING (400000 300000, 400300 300400)",a\n';
    expect((await read("lines.csv", text)).network.edges.cost[0]).toBe(500);
    await expectRefusal(read("lines.csv", text, { profile: "walk" }), /no coordinate system/);
    const { network } = await read("lines.csv", text, { profile: "walk", crs: "EPSG:27700" });
    expect(network.edges.cost[0] / 360).toBeCloseTo(1, 2);
  });

  test("unclear one-way letters, bad costs and layers without lines are refused", async () => {
    await expectRefusal(layer(tee({ cost: 1, oneway: "F" })), /feature 1: oneway is "F"/);
    await expectRefusal(layer(tee({ cost: 1 }, { cost: null })), /feature 2.*cost/);
    await expectRefusal(layer(tee({ highway: "footway" })), /no link that can be travelled/);
    const point = { ...line({}), geometry: { type: "Point", coordinates: [0, 0] } };
    await expectRefusal(layer([point]), /holds no lines/);
  });
});

describe("the front", () => {
  test("reads a folder or a lone edge table, and says that a profile does not apply", async () => {
    mkdirSync(file("folder"));
    const edges = file("folder/edges.csv", "from,to,cost\na,b,3\n");
    expect(costBetween((await readNetwork(edges)).network, "b", "a")).toBe(3);
    const { warnings } = await readNetwork(file("folder"), { profile: "walk" });
    expect(warnings.join()).toContain("profile and speeds were not used");
  });

  test("clips and undirects what a reader of one's own returns", async () => {
    const numbers = (...values) => Float64Array.from(values);
    const network = {
      nodeCount: 3,
      directed: true,
      costUnit: "unknown",
      ids: ["a", "b", "c"],
      coordinates: { kind: "plane", x: numbers(0, 10, 20), y: numbers(0, 0, 0) },
      columns: [{ name: "jobs", values: numbers(1, 2, 3) }],
      edges: {
        from: Uint32Array.of(0, 1),
        to: Uint32Array.of(1, 2),
        cost: numbers(1, Infinity),
        reverseCost: numbers(1, 6),
        wayIds: numbers(70, 71),
        geometry: { first: Uint32Array.of(0, 1, 3), x: numbers(5, 13, 16), y: numbers(0, 1, 2) },
      },
    };
    const reader = { read: async () => ({ network, warnings: [] }) };
    const result = await readNetwork("anything", { reader, clip: [5, -1, 25, 1], directed: false });
    expect(result.network).toMatchObject({ ids: ["b", "c"], columns: [{ values: numbers(2, 3) }] });
    expect(result.network.edges).toEqual({
      from: Uint32Array.of(0),
      to: Uint32Array.of(1),
      cost: numbers(6),
      wayIds: numbers(71),
      geometry: { first: Uint32Array.of(0, 2), x: numbers(13, 16), y: numbers(1, 2) },
    });
  });

  test("refuses a missing file and an unknown format", async () => {
    await expectRefusal(readNetwork(file("nowhere")), /does not exist/);
    await expectRefusal(read("notes.pdf", "%PDF"), /no known network format/);
  });

  test("a polygon holds the points that its outline winds around", () => {
    const random = seededRandom(3);
    const star = Array.from({ length: 200 }, (_, i) => {
      const [radius, angle] = [0.2 + random(), (i * Math.PI) / 100];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const region = polygonRegion([[star]]);
    for (let round = 0; round < 1000; round++) {
      const [x, y] = [2.6 * random() - 1.3, 2.6 * random() - 1.3];
      const turned = star.reduce((sum, point, i) => {
        const [[a, b], [c, d]] = [point, star[(i + 1) % 200]].map(([u, v]) => [u - x, v - y]);
        return sum + Math.atan2(a * d - b * c, a * c + b * d);
      }, 0);
      expect(region.contains(x, y)).toBe(turned > 3);
    }
  });
});

describeWithShared("real networks", () => {
  test("New York in DIMACS keeps every arc", async () => {
    const path = shared("data", "new-york", "USA-road-d.NY.gr.gz");
    const { network } = await readNetwork(path);
    expect(network).toMatchObject({ nodeCount: 264_346, directed: false });
    expect([network.coordinates.x[0], network.coordinates.y[0]]).toEqual([-73.530767, 41.085396]);
    let total = 0;
    for (const [, cost] of gunzipSync(readFileSync(path))
      .toString()
      .matchAll(/^a \d+ \d+ (\d+)/gm))
      total += +cost;
    expect(2 * network.edges.from.length).toBe(733_846);
    expect(2 * network.edges.cost.reduce((a, b) => a + b)).toBe(total);
  });

  test("a projected OSMnx graph lands on the degrees that it also states", async () => {
    const path = shared("data", "formats", "nyc_graph.graphml");
    const values = (key) =>
      [...readFileSync(path, "utf8").matchAll(new RegExp(`"${key}">([^<]+)`, "g"))].map(
        (match) => +match[1],
      );
    const { network } = await readNetwork(path, { profile: "walk" });
    expect([...network.coordinates.x]).toEqual(values("d9").map((lon) => expect.closeTo(lon, 6)));
    expect([...network.coordinates.y]).toEqual(values("d10").map((lat) => expect.closeTo(lat, 6)));
    expect([...network.edges.cost]).toEqual(
      values("d18").map((metres) => expect.closeTo(metres * 0.72, 6)),
    );
    const { network: oneWay } = await readNetwork(path, { directed: true });
    expect(costBetween(oneWay, 42437305, 42421806)).toBeLessThan(
      costBetween(oneWay, 42421806, 42437305),
    );
  });

  test("a GMNS folder and Geofabrik's shapefiles come through the same front", async () => {
    const lima = await readNetwork(shared("data", "formats", "gmns-lima"));
    expect(lima.network.nodeCount).toBeGreaterThan(2000);
    const zip = shared("data", "rutland", "rutland-latest-free.shp.zip");
    const { network, warnings } = await readNetwork(`${zip}#gis_osm_roads_free_1`);
    expect(network).toMatchObject({ directed: true, costUnit: "seconds" });
    expect(network.edges.reverseCost).toContain(Infinity);
    expect(warnings.join()).not.toContain("pieces");
  });
});

describeWith(
  "osmium-tool or the data folder",
  hasOsmium && existsSync(shared("data")),
  "lines and OSM",
  () => {
    test("roads exported by osmium route as the extract does", async () => {
      const source = shared("data", "osm", "its-leeds.osm.pbf");
      const way = (tags) =>
        tags.get("highway") && tags.get("area") !== "yes"
          ? { forward: 9, backward: tags.get("oneway") === "yes" ? 0 : 9 }
          : undefined;
      const profile = { name: "all highways", directed: true, way };
      osmium("export", source, "--geometry-types=linestring", "-o", file("leeds.geojson"));
      const [lines, osm] = await Promise.all(
        [file("leeds.geojson"), source].map(
          async (path) => (await readNetwork(path, { profile })).network,
        ),
      );
      const { x, y } = osm.coordinates;
      const inOsm = Array.from(lines.coordinates.x, (lon, node) =>
        x.findIndex((other, at) => other === lon && y[at] === lines.coordinates.y[node]),
      );
      const origin = lines.edges.from[lines.edges.from.length >> 1];
      const expected = shortestCosts(networkGraph(osm), inOsm[origin]);
      const found = shortestCosts(networkGraph(lines), origin);
      expect(found.filter(Number.isFinite).length).toBeGreaterThan(lines.nodeCount / 2);
      expect([...found]).toEqual(inOsm.map((node) => expect.closeTo(expected[node], 6)));
    });
  },
);

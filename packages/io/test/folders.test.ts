import { readFileSync, rmSync } from "node:fs";
import { writeResult } from "@hierx/geodata";
import { seededRandom, shortestCosts } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { describeWithShared, shared } from "../../../test/support/shared.js";
import { expectRefusal, run, scratch } from "../../geodata/test/support.js";
import { networkGraph } from "../src/network/graph.js";
import { writeNetworkFolder } from "../src/networks/folder-write.js";
import { readNetwork } from "../src/networks/read.js";
import { costBetween, degrees, osmXml } from "./support/osm-files.js";

const file = scratch();
let folders = 0;
function folder(files) {
  const name = `folder${folders++}`;
  for (const [member, content] of Object.entries(files)) file(`${name}/${member}`, content);
  return file(name);
}

function randomNetwork(directed) {
  const random = seededRandom(5);
  const nodeCount = 40;
  const numbers = (length, make) => Float64Array.from({ length }, make);
  const nodes = () => Uint32Array.from({ length: 120 }, () => random() * nodeCount);
  const cost = numbers(120, (_, edge) => (edge % 17 ? 100 * random() : directed ? Infinity : 0));
  const reverseCost = cost.map((value, edge) => (edge % 3 ? value : edge % 2 ? Infinity : 50));
  return {
    nodeCount,
    directed,
    costUnit: "seconds",
    attribution: "© Someone",
    ids: Array.from({ length: nodeCount }, (_, node) => (node % 2 ? `-n,${node}` : `0${node}`)),
    coordinates: { kind: "lonlat", x: numbers(nodeCount, random), y: numbers(nodeCount, random) },
    columns: [{ name: "people", values: numbers(nodeCount, random) }],
    edges: { from: nodes(), to: nodes(), cost, ...(directed && { reverseCost }) },
  };
}

describe("a written folder", () => {
  test.each([true, false])("reads back without loss, directed: %s", async (directed) => {
    const { edges, ...nodes } = randomNetwork(directed);
    await writeNetworkFolder({ ...nodes, edges }, file("trip"));
    const { network, warnings } = await readNetwork(file("trip"));
    expect(network).toMatchObject(nodes);
    expect(warnings).toEqual([]);
    const allCosts = (each) => nodes.ids.map((_, node) => shortestCosts(networkGraph(each), node));
    expect(allCosts(network)).toEqual(allCosts({ ...nodes, edges }));
  });

  test("of arcs that has lost its notes warns when it is read as two-way unasked", async () => {
    const warningsOf = async (options) => (await readNetwork(file("arcs"), options)).warnings;
    for (const directed of [true, false]) {
      await writeNetworkFolder(randomNetwork(directed), file("arcs"));
      expect((await readNetwork(file("arcs/edges.csv"))).network.directed).toBe(directed);
      rmSync(file("arcs/network.json"));
      const expected = directed ? [expect.stringMatching(/one-way.*`directed: true`/)] : [];
      expect(await warningsOf({})).toEqual(expected);
      expect(await warningsOf({ directed: false })).toEqual([]);
    }
  });

  const streets = osmXml({
    nodes: {
      1: [0, 0],
      2: [50, 30],
      3: [70, -20],
      4: [200, 0],
      5: [200, 200],
      6: [90, 150],
      7: [400, 0],
    },
    ways: {
      10: [[1, 2, 3, 4], "highway=primary,maxspeed:forward=30"],
      11: [[4, 5], "highway=residential,oneway=yes,bridge=yes"],
      12: [[1, 6, 5], "highway=residential,oneway=-1"],
      13: [[4, 7], "highway=service"],
    },
  });
  const withoutReading = ({ network: { reading, ...network } }) => network;

  test.each(["drive", "walk", "bike"])(
    "from OSM for %s is the same network, edge for edge",
    async (profile) => {
      const { network } = await readNetwork(file("streets.osm", streets), { profile });
      await writeNetworkFolder(network, file("streets"));
      const again = await readNetwork(file("streets"));
      expect(withoutReading(again)).toEqual(network);
      expect(again.warnings).toEqual([]);
      const told = await readNetwork(file("streets"), { profile, directed: network.directed });
      expect(withoutReading(told)).toEqual(network);
    },
  );

  test("keeps its shapes when rows are sorted, removed and added", async () => {
    await writeNetworkFolder(
      (await readNetwork(file("streets.osm", streets))).network,
      file("edited"),
    );
    const [header, ...rows] = readFileSync(file("edited/edges.csv"), "utf8").trim().split("\n");
    const kept = rows.filter((row) => !row.startsWith("1,4,")).reverse();
    file("edited/edges.csv", [header, ...kept, "1,7,5,,,"].join("\n"));
    const { network } = await readNetwork(file("edited"));
    const { from, cost, geometry, wayIds } = network.edges;
    const edge = wayIds.indexOf(10);
    expect([network.ids[from[edge]], cost[edge]]).toEqual([1, Infinity]);
    const bends = geometry.x.slice(geometry.first[edge], geometry.first[edge + 1]);
    expect([...bends]).toEqual([50, 70].map((metres) => expect.closeTo(degrees(metres), 6)));
    expect(costBetween(network, 1, 7)).toBe(5);
    expect(costBetween(network, 7, 1)).toBeGreaterThan(5);
  });

  test("does not take the bends of the network that it replaced", async () => {
    await writeNetworkFolder(
      (await readNetwork(file("streets.osm", streets))).network,
      file("twice"),
    );
    await writeNetworkFolder(randomNetwork(true), file("twice"));
    expect((await readNetwork(file("twice"))).network.edges.geometry).toBeUndefined();
  });

  test("does not leave a stale gzipped twin to be read in its place", async () => {
    await expectRefusal(
      writeNetworkFolder(randomNetwork(true), folder({ "edges.csv.gz": "" })),
      /clash/,
    );
  });
});

test("an edge table alone, under other names, gives its nodes", async () => {
  const numeric = await readNetwork(
    file("lone.csv", "u,v,length,seconds\n9,5.0,1,2\n5,9000000000,1,3\n"),
  );
  expect(numeric.network).toMatchObject({ ids: Float64Array.of(5, 9, 9e9), costUnit: "seconds" });
  expect([...numeric.network.edges.to, ...numeric.network.edges.cost]).toEqual([0, 2, 2, 3]);
  expect(numeric.network.reading.costs).toBe('column "seconds", in seconds');
  const text = await readNetwork(folder({ "Edges.CSV": "Source;Target;Weight\nb;1;0,5\n1;b;0\n" }));
  expect(text.network.ids).toEqual(["b", "1"]);
});

test("one node and no edges is a network", async () => {
  const { network } = await readNetwork(
    folder({ "nodes.csv": "id,n\na,2\n", "edges.csv": "from,to,cost\n" }),
  );
  expect([network.nodeCount, network.edges.from.length, network.columns[0].values[0]]).toEqual([
    1, 0, 2,
  ]);
});

test("node columns that hold text are left out, and a spoilt one is refused", async () => {
  const nodes =
    "id,x,y,name,a,ref\n1,651409.903,313177.27,x,1,1\n2,651409,313177,y,2,oops\n3,651409,313177,z,3,3\n";
  const path = folder({ "nodes.csv": nodes, "edges.csv": "from,to,cost\n1,2,1\n" });
  const { network, warnings } = await readNetwork(path, { crs: "EPSG:27700" });
  expect(network.columns.map(({ name }) => name)).toEqual(["a"]);
  expect(warnings).toEqual([]);
  const spoilt = folder({
    "nodes.csv": nodes.replace("ref", "jobs"),
    "edges.csv": "from,to,cost\n",
  });
  await expectRefusal(readNetwork(spoilt), /row 3: column "jobs" has "oops"/);
  expect(network.coordinates.y[0]).toBeCloseTo(52.657979, 5);
});

test.each([
  ["id\n1\n2\n", "1,2,-1", /edges.csv, row 2.*negative/],
  ["id\n1\n2\n", "1,2,1\n1,2,soon", /edges.csv, row 3.*"soon"/],
  ["id\n1\n2\n", "1,2,1\n2,3,1", /row 3: the node "3" in column "to" is not in .*nodes.csv/],
  ["id\n1\n2\n1\n", "1,2,1", /nodes.csv, row 4: the id "1" is also on row 2/],
  ["id,lon,lat\n1,31,118\n", "1,1,1", /row 2.*swapped/],
  ["id\n", "1,2,1", /at least one node/],
])("refuses the nodes %j with the edges %j", (nodes, edges, pattern) =>
  expectRefusal(
    readNetwork(folder({ "nodes.csv": nodes, "edges.csv": `from,to,cost\n${edges}\n` })),
    pattern,
  ),
);

describe("GMNS", () => {
  const FILES = {
    "config.csv": "dataset_name,long_length,speed,crs\nt,km,kph,EPSG:4326\n",
    "node.csv": "node_id,x_coord,y_coord,zone_id,jobs\n1,0,0,1,5\n2,0.009,0,,6\n3,0.018,0,2,7\n",
    "geometry.csv":
      'geometry_id,geometry\ng,"LINESTRING (0.009 0, 0.006 0.001, 0.003 0.001, 0 0)"\n',
    "link.csv": `link_id,from_node_id,to_node_id,directed,geometry_id,length,free_speed,allowed_uses,facility_type
a,1,2,FALSE,g,1.1,36,"AUTO,WALK",local\nb,2,3,true,,1,72,,freeway\nc,3,1,true,,2,,walk,path\n`,
  };

  test("gives seconds, directions, shapes and what each mode may use", async () => {
    const path = folder(FILES);
    const { network, warnings } = await readNetwork(path);
    const { cost, reverseCost, geometry, noSnap } = network.edges;
    expect([...cost, ...reverseCost].map(Math.round)).toEqual([110, 50, 110, Infinity]);
    expect([[...geometry.x], [...noSnap]]).toEqual([
      [0.003, 0.006],
      [0, 1],
    ]);
    expect(network.columns.map(({ name }) => name)).toEqual(["jobs"]);
    expect(warnings.at(-1)).toMatch(/left out 1 link/);
    const open = FILES["link.csv"].replace("2,,walk,path", "2,,,path");
    const bike = await readNetwork(folder({ ...FILES, "link.csv": open }), { profile: "bike" });
    expect([costBetween(bike.network, 3, 1), costBetween(bike.network, 1, 3)]).toEqual([
      480,
      Infinity,
    ]);
    const walk = (await readNetwork(path, { profile: "walk" })).network;
    expect([walk.directed, ...walk.edges.cost.map(Math.round)]).toEqual([false, 792, 1440]);
  });

  test("a use may be a group, and a group may hold groups", async () => {
    const links = FILES["link.csv"].replace('"AUTO,WALK"', "Motor").replace("72,,", "72,goods,");
    const groups =
      'use_group,uses\nmotor,"private, goods"\nprivate,"SOV, hov2, motor"\ngoods,truck\n';
    const { network, warnings } = await readNetwork(
      folder({ ...FILES, "link.csv": links, "use_group.csv": groups }),
    );
    expect([...network.edges.cost].map(Math.round)).toEqual([110]);
    expect(warnings.join()).toContain(
      'left out 2 links closed to the drive profile, where "allowed_uses" is "walk", "goods"',
    );
  });

  test.each([
    ["link.csv", "FALSE", "both", /row 2.*"both"/],
    ["link.csv", ",72,", ",,", /row 3.*free_speed/],
    ["link.csv", ",g,", ",h,", /row 2.*"h" is not in/],
    ["config.csv", "kph", "knots", /"knots"/],
    ["node.csv", /0\.0/g, "0.", /do not fit/],
  ])("refuses %s with %s as %s", (name, before, after, pattern) =>
    expectRefusal(
      readNetwork(folder({ ...FILES, [name]: FILES[name].replace(before, after) })),
      pattern,
    ),
  );
});

describeWithShared("with real data", () => {
  test("Lima's lengths are found to be feet, whatever its config says", async () => {
    const { network, warnings } = await readNetwork(shared("data/formats/gmns-lima"));
    const rows = readFileSync(shared("data/formats/gmns-lima/link.csv"), "utf8").trim().split("\n");
    expect(network.edges.from.length).toBe(rows.length - 1);
    expect(network.edges.cost[0]).toBeCloseTo((277 / 5280 / 25) * 3600, 9);
    // Lima, Ohio.
    expect([network.coordinates.x[0], network.coordinates.y[0]]).toEqual([
      expect.closeTo(-84.1, 1),
      expect.closeTo(40.74, 1),
    ]);
    expect(warnings).toEqual([expect.stringMatching(/read as feet.*says miles/)]);
  });

  test("SciPy reads a written folder and result as we do", async () => {
    const network = randomNetwork(true);
    const values = network.ids.map((_, node) =>
      shortestCosts(networkGraph(network), node).reduce(
        (sum, cost, other) => sum + Math.exp(-cost / 50) * network.columns[0].values[other],
        0,
      ),
    );
    await writeNetworkFolder(network, file("scipy"));
    await writeResult(file("field.csv"), {
      ids: network.ids,
      columns: [{ name: "people", values }],
    });
    const flags = ["--directed", "--column", "people", "--decay", "exponential:scale=50"];
    const report = run(
      "/usr/bin/python3",
      shared("tools/exact-error"),
      file("scipy"),
      file("field.csv"),
      ...flags,
    );
    expect(JSON.parse(report).max).toBeLessThan(1e-6);
  });
});

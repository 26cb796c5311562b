import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readBuildings } from "../src/buildings/read.js";
import { readNetwork } from "../src/networks/read.js";
import { costBetween, degrees, expectRefusal, osmXml, scratchFolder } from "./support/osm-files.js";

const file = scratchFolder();
const STREET = "highway=residential";
const speeds = { residential: 36 }; // Ten metres a second.
const read = (map, options = {}) =>
  readNetwork(file("map.osm", osmXml(map)), { speeds, ...options });
const inLine = (count, step = 100) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [i + 1, [i * step, 0]]));
const snappable = ({ edges }) => [...new Set(edges.wayIds.filter((_, e) => !edges.noSnap?.[e]))];

describe("ways become edges", () => {
  const tee = {
    nodes: { ...inLine(5), 6: [200, 300] },
    ways: { 10: [[1, 2, 2, 3, 4, 5], STREET], 11: [[3, 6], `${STREET},oneway=yes`] },
  };

  test("cut at junctions, with geometry and way ids", async () => {
    const { network } = await read(tee);
    expect([...network.ids]).toEqual([1, 3, 5, 6]);
    expect([...network.edges.wayIds]).toEqual([10, 10, 11]);
    expect([...network.edges.geometry.first]).toEqual([0, 1, 2, 2]);
    expect(network.edges.geometry.x[1]).toBeCloseTo(degrees(300), 6);
    expect(network).toMatchObject({ directed: true, costUnit: "seconds" });
    expect(network.attribution).toContain("OpenStreetMap");
    expect(costBetween(network, 1, 6)).toBeCloseTo(50, 2);
    expect(costBetween(network, 6, 1)).toBe(Infinity);
  });

  test("undirected drops one-way rules", async () => {
    const { network } = await read(tee, { directed: false });
    expect(costBetween(network, 6, 1)).toBeCloseTo(50, 2);
  });

  test.each([
    ["gzip", (text) => gzipSync(text)],
    ["a BOM and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["a blank first line", (text) => `\n${text}`],
    [
      "a deleted way",
      (text) =>
        text.replace(
          "</osm>",
          `<way id="5" action="delete"><nd ref="1"/><nd ref="6"/><tag k="highway" v="road"/></way></osm>`,
        ),
    ],
  ])("XML with %s reads the same", async (_, save) => {
    const { network } = await readNetwork(file("saved.xml", save(osmXml(tee))), { speeds });
    expect(network).toEqual((await read(tee)).network);
  });

  test("a missing node cuts the way, and the gap is never bridged", async () => {
    const { 3: _, ...nodes } = inLine(5);
    const { network, warnings } = await read({ nodes, ways: { 10: [[1, 2, 3, 4, 5, 9], STREET] } });
    expect([...network.ids]).toEqual([1, 2, 4, 5]);
    expect(costBetween(network, 2, 4)).toBe(Infinity);
    expect(warnings).toEqual([expect.stringContaining("the file lacks their nodes (1)")]);
  });

  test("a ring gets two nodes", async () => {
    const nodes = { 1: [0, 0], 2: [100, 0], 3: [100, 100], 4: [0, 100] };
    const { network } = await read({ nodes, ways: { 10: [[1, 2, 3, 4, 1], STREET] } });
    expect(costBetween(network, 1, 3)).toBeCloseTo(20, 2);
  });

  test("a street across the antimeridian is short", async () => {
    const half = Math.PI * 6_371_008.8;
    const nodes = { 1: [half - 50, 0], 2: [50 - half, 0], 3: [150 - half, 0], 4: [5000 - half, 0] };
    const map = { nodes, ways: { 10: [[1, 2, 3, 4], STREET] } };
    const { network } = await read(map, { clip: [179.99, -1, -179.99, 1] });
    expect(costBetween(network, 1, 3)).toBeCloseTo(20, 2);
  });
});

describe("barriers", () => {
  const withNode = (id, tags) => ({ ...inLine(5), [id]: [(id - 1) * 100, 0, tags] });
  const ways = { 10: [[1, 2, 3], STREET], 11: [[3, 4, 5], STREET] };

  test.each([2, 3])("a bollard at node %d stops cars only, and keeps the street", async (id) => {
    const map = { nodes: withNode(id, "barrier=bollard"), ways };
    const { network, warnings } = await read(map);
    expect(costBetween(network, 1, 5)).toBe(Infinity);
    expect(costBetween(network, 5, id + 1)).toBeCloseTo((4 - id) * 10, 2);
    const atBollard = network.edges.geometry.x.filter(
      (x) => Math.abs(x - degrees(id * 100 - 100)) < 1e-6,
    );
    expect(atBollard).toHaveLength(2);
    expect(warnings[0]).toContain("barriers that cut a way (1)");
    expect(costBetween((await read(map, { profile: "walk" })).network, 1, 5)).toBeCloseTo(40, 2);
  });

  test("one at a dead end changes nothing", async () => {
    const { network } = await read({ nodes: withNode(5, "barrier=bollard"), ways });
    expect(costBetween(network, 1, 5)).toBeCloseTo(40, 2);
  });

  test.each([2, 3])("a gate at node %d takes a minute, once", async (id) => {
    const { network } = await read({ nodes: withNode(id, "barrier=gate"), ways });
    expect(costBetween(network, 5, 1)).toBeCloseTo(100, 2);
  });
});

describe("ferries", () => {
  const nodes = { 1: [0, 0], 2: [1000, 0], 3: [4000, 0], 4: [1000, 100] };
  const pier = [[2, 4], STREET];

  test("duration and wait are spread by length", async () => {
    const ways = { 10: [[1, 2, 3], "route=ferry,duration=0:30"], 11: pier };
    const { network } = await read({ nodes, ways });
    expect(costBetween(network, 3, 1)).toBeCloseTo(1800 + 600, 2);
    expect(costBetween(network, 1, 2)).toBeCloseTo(600, 1);
    expect(snappable(network)).toEqual([11]);
  });

  test("a duration is not squeezed into the part that the extract holds", async () => {
    const ways = { 10: [[1, 2, 99], "route=ferry,duration=12:00"], 11: pier };
    expect(costBetween((await read({ nodes, ways })).network, 1, 2)).toBeCloseTo(240 + 600, 1);
  });
});

test("scraps, traps, tunnels and motorways attract no points, but an island does", async () => {
  const ways = Object.fromEntries([1, 2, 3, 4, 5].map((id) => [id, [[id, id + 1], STREET]]));
  const { network, warnings } = await read({
    nodes: {
      ...inLine(6),
      20: [0, 450],
      21: [50, 450],
      30: [0, -550],
      31: [50, -550],
      40: [3000, 0],
    },
    ways: {
      ...ways,
      1: [[1, 2], `${STREET},tunnel=building_passage`],
      3: [[3, 4], `${STREET},tunnel=yes`],
      4: [[4, 5], "highway=motorway,oneway=no"],
      20: [[20, 21], STREET],
      30: [[30, 31], STREET],
      40: [[6, 40], `${STREET},oneway=yes`],
    },
  });
  expect(snappable(network)).toEqual([1, 2, 5, 30]);
  expect(network.nodeCount).toBe(11);
  expect(warnings[0]).toMatch(/scraps[^;]*\(2\)/);
});

describe("clipping", () => {
  const map = { nodes: inLine(9), ways: { 10: [[1, 2, 3, 4, 5, 6, 7, 8, 9], STREET] } };
  const ring = (west, east, y = 1) =>
    [
      [west, -y],
      [east, -y],
      [east, y],
      [west, y],
      [west, -y],
    ].map(([x, lat]) => [degrees(x), lat]);
  const polygon = { type: "Polygon", coordinates: [ring(50, 750), ring(350, 450, 0.5)] };
  const idsWith = async (clip) => [...(await read(map, { clip })).network.ids];

  test("by a box, as numbers or text", async () => {
    const box = [degrees(150), -1, degrees(450), 1];
    expect(await idsWith(box)).toEqual([3, 5]);
    expect(await idsWith(box.join(", "))).toEqual([3, 5]);
  });

  test("by a polygon with a hole, given or in a file", async () => {
    expect(await idsWith(polygon)).toEqual([2, 4, 6, 8]);
    const feature = { type: "Feature", properties: {}, geometry: polygon };
    const text = JSON.stringify({ type: "FeatureCollection", features: [feature] });
    expect(await idsWith(file("clip.geojson", text))).toEqual([2, 4, 6, 8]);
  });

  test("overlapping polygons are a union", async () => {
    const coordinates = [[ring(50, 450)], [ring(250, 650)]];
    expect(await idsWith({ type: "MultiPolygon", coordinates })).toEqual([2, 7]);
  });

  test.each([
    [[50, 0, 51, 1], /holds no edge.*lies around 0,0/],
    [[1, 1, 0, 0], /not a box/],
    ["1,2,3", /not a box/],
    [{ type: "Point", coordinates: [0, 0] }, /polygon/],
    [{ type: "Polygon", coordinates: [] }, /no area/],
  ])("%j is refused", (clip, pattern) => expectRefusal(read(map, { clip }), pattern));
});

describe("options", () => {
  const map = { nodes: inLine(2), ways: { 10: [[1, 2], `${STREET},maxspeed=100`] } };

  test.each([
    ["speeds.csv", "highway,speed\nresidential,18\n", 20],
    ["speeds.csv", "Road Class;km/h\nResidential ;7,2\n", 50],
    ["speeds.csv", "class,mph\nresidential,10\n", 22.37],
    ["speeds.json", '{"residential": 18}', 20],
  ])("speeds from %s: %j", async (name, text, seconds) => {
    const { network } = await read(map, { speeds: file(name, text) });
    expect(costBetween(network, 1, 2)).toBeCloseTo(seconds, 1);
  });

  test.each([
    ["speeds.csv", "highway,speed\nprimary,50\nresidental,18\n", /speeds.csv.*3.*not a road class/],
    ["speeds.csv", "highway,speed\nresidential,fast\n", /speeds.csv.*fast/],
    ["speeds.csv", "highway,speed\nresidential,\n", /speeds.csv/],
    ["speeds.csv", "highway,speed\nroad,1\nroad,2\n", /twice/],
    ["speeds.csv", "highway,lanes\nroad,1\n", /speeds.csv.*speed/],
    ["speeds.csv", "highway,speed\n", /no rows/],
    ["speeds.json", '{"two\\nlines": 1}', /not a road class/],
    ["speeds.json", "[1", /speeds.json/],
  ])("bad speeds in %s: %j", (name, text, pattern) =>
    expectRefusal(read(map, { speeds: file(name, text) }), pattern),
  );

  test("a profile of one's own, and its mistakes", async () => {
    const way = (_, note) => {
      note("ways rowed");
      return { forward: 3.6, backward: 0 };
    };
    const profile = { name: "boat", directed: true, way };
    const { network, warnings } = await read(map, { profile, speeds: undefined });
    expect(network.edges.cost[0]).toBeCloseTo(100, 1);
    expect(warnings[0]).toContain("ways rowed (1)");
    await expectRefusal(read(map, { profile }), /built-in/);
    const broken = { ...profile, way: () => ({ forward: Number.NaN, backward: 1 }) };
    await expectRefusal(read(map, { profile: broken, speeds: undefined }), /boat gave way 10/);
  });

  test("progress is reported, and an abort ends the read", async () => {
    const stop = new AbortController();
    const onProgress = () => stop.abort(new Error("enough"));
    await expect(read(map, { onProgress, signal: stop.signal })).rejects.toThrow("enough");
  });
});

describe("buildings", () => {
  const square = (id, x, y, side) => ({
    [id]: [x, y],
    [id + 1]: [x + side, y],
    [id + 2]: [x + side, y + side],
    [id + 3]: [x, y + side],
  });
  const around = (id) => [id, id + 1, id + 2, id + 3, id];
  const buildingsOf = (map) => readBuildings(file("houses.osm", osmXml(map)));

  test.each([
    ["building=house", 2, 1],
    ["building=apartments", 4, 1],
    ["building=apartments,shop=bakery,building:levels=6", 6, 3],
    ["building=office,building:levels=many", 3, 2],
    ["building=warehouse,building:levels=0", 1, 2],
    ["building=yes,amenity=school", 2, 2],
    ["building=yes,amenity=parking", 2, 0],
    ["building=yes,building:levels=1999", 2, 3],
    ["building=shed", 1, 0],
  ])("%s has %d levels and use %d", async (tags, levels, use) => {
    const { buildings } = await buildingsOf({
      nodes: square(1, 0, 0, 100),
      ways: { 1: [around(1), tags] },
    });
    expect(buildings.floorArea[0] / 1e4).toBeCloseTo(levels, 2);
    expect([...buildings.use]).toEqual([use]);
  });

  test("industrial land tells the use of untold buildings, and of no others", async () => {
    const { buildings } = await buildingsOf({
      nodes: { ...square(1, 0, 0, 100), ...square(11, 80, 10, 9), ...square(21, 10, 80, 9) },
      ways: {
        1: [[1, 2, 3, 1], "landuse=industrial"],
        2: [around(11), "building=yes"],
        3: [around(11), "building=house"],
        4: [around(21), "building=yes"],
      },
    });
    expect([...buildings.use]).toEqual([2, 1, 3]);
  });

  test("a multipolygon is joined from pieces, loses its courtyard and counts once", async () => {
    const tags = "type=multipolygon,building=retail";
    const { buildings, warnings } = await buildingsOf({
      nodes: { ...square(1, 0, 0, 100), ...square(11, 10, 10, 50), ...square(21, 500, 0, 20) },
      ways: {
        1: [[1, 2]],
        2: [[4, 3, 2]],
        3: [[4, 1]],
        4: [around(11)],
        5: [around(21), "building=retail"],
        6: [[1, 2, 3], "building=yes"],
        7: [[1, 2, 99, 1], "building=yes"],
        8: [around(1), "building=no"],
      },
      relations: {
        1: [
          [
            [4, "inner"],
            [2, "outer"],
            [3, ""],
            [1, "outer"],
          ],
          tags,
        ],
        2: [[[5, "outer"]], tags],
        3: [
          [
            [1, "outer"],
            [77, "outer"],
          ],
          tags,
        ],
      },
    });
    expect([...buildings.floorArea].map((area) => Math.round(area / 10))).toEqual([750, 40]);
    expect(buildings.x[0]).toBeCloseTo(degrees((10_000 * 50 - 2500 * 35) / 7500), 6);
    expect(warnings[0]).toContain("incomplete outline (3)");
  });
});

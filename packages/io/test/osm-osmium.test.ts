import { existsSync, readdirSync } from "node:fs";
import { createGraph, shortestCosts } from "@hierx/graph";
import { expect, test } from "vitest";
import { describeWith, shared } from "../../../test/support/shared.js";
import { readBuildings } from "../src/buildings/read.js";
import { networkGraph } from "../src/network/graph.js";
import { readNetwork } from "../src/networks/read.js";
import { openOsm } from "../src/osm/source.js";
import { expectRefusal, hasOsmium, osmium, scratchFolder } from "./support/osm-files.js";

const hasData = existsSync(shared("data"));
const file = scratchFolder();
const RADIANS = Math.PI / 180;
const RADIUS = 6_371_008.8;

const decodeOpl = (text) =>
  text.replace(/%([0-9a-f]+)%/g, (_, hex) => String.fromCodePoint(+`0x${hex}`));

/** Every object as osmium reads it, in the file's order. */
function listByOsmium(path) {
  const found = { n: [], w: [], r: [] };
  for (const line of osmium("cat", "-f", "opl,add_metadata=false", path).split("\n")) {
    if (!line) continue;
    const [id, tags, first, second] = line.split(" ").map((part) => part.slice(1));
    found[line[0]].push({
      id: Number(id),
      tags: tags ? tags.split(",").map((tag) => tag.split("=").map(decodeOpl)) : [],
      ...(line[0] === "n"
        ? { lon: +first, lat: +second }
        : { parts: first ? first.split(",") : [] }),
    });
  }
  return found;
}

/** The length of the chord, bent onto the sphere: no formula in common with the reader. */
function metres(a, b) {
  const [p, q] = [a, b].map(({ lon, lat }) => [
    Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS),
    Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS),
    Math.sin(lat * RADIANS),
  ]);
  return 2 * RADIUS * Math.asin(Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]) / 2);
}

const metreASecond = {
  name: "all highways",
  directed: true,
  way: (tags) =>
    tags.get("highway")
      ? { forward: 3.6, backward: tags.get("oneway") === "yes" ? 0 : 3.6 }
      : undefined,
};

async function compareObjects(path, theirs) {
  const counts = { n: 0, w: 0, r: 0 };
  const faults = [];
  const check = (kind, id, tags, agrees) => {
    const other = theirs[kind][counts[kind]++];
    const sameTags = other.tags.every(([key, value]) => tags?.get(key) === value);
    if (id !== other.id || !sameTags || !agrees(other)) faults.push(kind + id);
  };
  // Files with digits beyond OSM's seventh decimal are rounded here and cut off by osmium.
  const near = (units, degrees) => Math.abs(units - degrees * 1e7) < 1.001;
  const visitor = {
    nodes({ ids, lon, lat, tagsOf }) {
      for (let i = 0; i < ids.length; i++) {
        const placed = (node) => near(lon.values[i], node.lon) && near(lat.values[i], node.lat);
        check("n", ids.values[i], tagsOf(i), placed);
      }
    },
    way: ({ id, tags, nodes }) =>
      check(
        "w",
        id,
        tags,
        ({ parts }) => parts.join().replaceAll("n", "") === nodes.ids.view().join(),
      ),
    relation: ({ id, tags, ways }) =>
      check("r", id, tags, ({ parts }) => {
        const members = parts.filter((part) => part[0] === "w").map(decodeOpl);
        return members.join() === ways.map((way) => `w${way.id}@${way.role}`).join();
      }),
  };
  await (await openOsm(path)).scan(visitor, { stage: "" });
  expect(faults).toEqual([]);
  expect(counts).toEqual({ n: theirs.n.length, w: theirs.w.length, r: theirs.r.length });
}

/** Against a graph with an edge for every segment of every highway and square. */
async function compareRoutes(path, { n: nodes, w: ways, r: relations }) {
  const indexOf = new Map(nodes.map(({ id }, index) => [id, index]));
  const segments = { from: [], to: [], cost: [], reverseCost: [] };
  const wayIds = new Set();
  const roles = new Map(
    relations
      .filter(
        ({ tags }) => new Map(tags).get("type") === "multipolygon" && new Map(tags).has("highway"),
      )
      .reverse()
      .flatMap(({ parts }) => parts.map((part) => part.split("@"))),
  );
  const isUsed = ({ id, tags }) => new Map(tags).has("highway") || roles.get(`w${id}`) === "outer";
  const touched = new Set(ways.filter(isUsed).flatMap(({ parts }) => parts));
  for (const { id, tags, parts } of ways) {
    const isAlone = parts[0] === parts.at(-1) && !parts.some((part) => touched.has(part));
    const role = roles.get(`w${id}`);
    const isOutline = role === "outer" || (role === "inner" && !isAlone);
    const rule = metreASecond.way(new Map(tags)) ?? (isOutline && { backward: 3.6 });
    const line = parts.map((part) => indexOf.get(Number(part.slice(1))));
    for (let i = 1; rule && i < line.length; i++) {
      const [a, b] = [line[i - 1], line[i]];
      if (a === undefined || b === undefined || a === b) continue;
      segments.from.push(a);
      segments.to.push(b);
      segments.cost.push(metres(nodes[a], nodes[b]));
      segments.reverseCost.push(rule.backward ? segments.cost.at(-1) : Infinity);
      wayIds.add(id);
    }
  }
  if (wayIds.size === 0) return expectRefusal(readNetwork(path), /holds no way/);
  const { network } = await readNetwork(path, { profile: metreASecond });
  const { ids, coordinates, edges } = network;
  expect(new Set(edges.wayIds)).toEqual(wayIds);
  expect(edges.from.length + edges.geometry.x.length).toBe(segments.from.length);
  const misplaced = ids.filter((id, node) => {
    const { lon, lat } = nodes[indexOf.get(id)];
    return coordinates.x[node] !== lon || coordinates.y[node] !== lat;
  });
  expect(misplaced).toHaveLength(0);
  const full = createGraph({ ...segments, nodeCount: nodes.length, directed: true });
  for (const origin of [0, ids.length >> 1, ids.length - 1]) {
    const ours = shortestCosts(networkGraph(network), origin);
    const theirs = shortestCosts(full, indexOf.get(ids[origin]));
    const wrong = ids.filter((id, node) => {
      const expected = theirs[indexOf.get(id)];
      return ours[node] !== expected && !(Math.abs(ours[node] / expected - 1) < 1e-6);
    });
    expect(wrong).toHaveLength(0);
  }
}

/** Area and centroid of a multipolygon on the sinusoidal projection, which keeps areas. */
function measure(polygons) {
  const [lon0, lat0] = polygons[0][0][0];
  const sums = { area: 0, x: 0, y: 0 };
  for (const ring of polygons.flat()) {
    const flat = ring.map(([lon, lat]) => [(lon - lon0) * Math.cos(lat * RADIANS), lat - lat0]);
    for (let i = 1; i < flat.length; i++) {
      const [[ax, ay], [bx, by]] = [flat[i - 1], flat[i]];
      const part = (ax * by - bx * ay) / 2; // osmium winds holes the other way.
      sums.area += part;
      sums.x += (part * (ax + bx)) / 3;
      sums.y += (part * (ay + by)) / 3;
    }
  }
  const lat = lat0 + sums.y / sums.area;
  const lon = lon0 + sums.x / sums.area / Math.cos(lat * RADIANS);
  return { lon, lat, area: sums.area * (RADIUS * RADIANS) ** 2 };
}

describeWith(
  "osmium-tool or the data folder",
  hasOsmium && hasData,
  "agreement with osmium",
  () => {
    const refused = {
      "105-incomplete_xml_file.osm": /truncated/,
      "deleted_nodes.osh.pbf": /history/,
    };
    const extracts = readdirSync(shared("data"), { recursive: true, encoding: "utf8" }).filter(
      (name) => /\.(pbf|osm|osm\.gz)$/.test(name),
    );

    test("the extracts are found", () => expect(extracts.length).toBeGreaterThan(20));

    test.each(extracts)("%s: objects, tags, coordinates and routes", async (name) => {
      const path = shared("data", name);
      const refusal = refused[name.split(/[\\/]/).at(-1)];
      if (refusal) return expectRefusal(readNetwork(path), refusal);
      const theirs = listByOsmium(path);
      await compareObjects(path, theirs);
      await compareRoutes(path, theirs);
    });

    test.each([
      ["cat", "pbf,pbf_dense_nodes=false"],
      ["cat", "pbf,pbf_compression=none,add_metadata=false"],
      ["cat", "pbf,pbf_compression=lz4"],
      ["cat", "osm"],
      ["cat", "osm.gz"],
      ["add-locations-to-ways", "pbf"],
      ["add-locations-to-ways", "osm"],
    ])("osmium %s as %s gives the same network and buildings", async (command, format) => {
      const name = format.startsWith("pbf") ? "Helsinki.osm.pbf" : "its-leeds.osm.pbf";
      const original = shared("data", "osm", name);
      const lenient = command === "cat" ? [] : ["--ignore-missing-nodes"];
      osmium(command, ...lenient, original, "-f", format, "-O", "-o", file("no-extension"));
      const [ours, again] = await Promise.all(
        [original, file("no-extension")].map((path) => readNetwork(path)),
      );
      expect(again.network).toEqual(ours.network);
      const [first, second] = await Promise.all(
        [original, file("no-extension")].map((path) => readBuildings(path)),
      );
      expect(second.buildings).toEqual(first.buildings);
    });

    test.each(["osm/Helsinki.osm.pbf", "rutland/rutland-latest.osm.pbf"])(
      "%s: the buildings that osmium assembles",
      async (name) => {
        const path = shared("data", name);
        osmium("tags-filter", path, "wr/building", "-O", "-o", file("buildings.pbf"));
        const options = ["--geometry-types=polygon", "--attributes=type,id", "-f", "geojson"];
        const areas = JSON.parse(
          osmium("export", file("buildings.pbf"), ...options),
        ).features.filter(({ properties }) => (properties.building ?? "no") !== "no");
        // osmium gives two areas where both a multipolygon and its outline are tagged.
        const nameOf = ({ properties }) => properties["@type"][0] + properties["@id"];
        const assembled = new Set(areas.map(nameOf));
        const members = listByOsmium(file("buildings.pbf")).r.flatMap(({ id, parts }) =>
          assembled.has(`r${id}`) ? parts : [],
        );
        const features = areas.filter((area) => !members.includes(`${nameOf(area)}@outer`));
        const { buildings } = await readBuildings(path);
        const matched = new Set();
        for (const { geometry, properties } of features) {
          const { lon, lat, area } = measure(geometry.coordinates);
          const found = buildings.x.findIndex(
            (x, i) =>
              Math.abs(x - lon) < 1e-7 && Math.abs(buildings.y[i] - lat) < 1e-7 && !matched.has(i),
          );
          expect(found, JSON.stringify(properties)).toBeGreaterThanOrEqual(0);
          matched.add(found);
          const levels = buildings.floorArea[found] / area;
          expect(
            levels / (Number(properties["building:levels"]) || Math.round(levels)),
          ).toBeCloseTo(1, 3);
        }
        expect(buildings.count).toBe(features.length);
      },
    );
  },
);

import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { describeWith } from "../../../test/support/shared.js";
import { writeNetworkFolder } from "../src/networks/folder-write.js";
import { readNetwork } from "../src/networks/read.js";
import { CONTAINERS } from "./support/link-files.js";
import { scratchFolder } from "./support/osm-files.js";

const file = scratchFolder();
const SIDE = 7;
const KMH = { primary: 65, secondary: 55, residential: 25 };
const random = seededRandom(15);
const pick = (choices) => choices[Math.floor(random() * choices.length)];
const near = (value) => Number((value + 0.002 * (random() - 0.5)).toFixed(6));

const nodes = Array.from({ length: SIDE * SIDE }, (_, node) => ({
  id: 5000 + 7 * node,
  at: [near(10 + 0.005 * (node % SIDE)), near(50 + 0.005 * Math.floor(node / SIDE))],
}));

/** By the chord, so that it shares no formula with the reader. */
function metresAlong(line) {
  const points = line.map(([lon, lat]) => {
    const [east, north] = [lon, lat].map((angle) => (angle * Math.PI) / 180);
    return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
  });
  const chords = points
    .slice(1)
    .map((to, at) => Math.hypot(...to.map((part, axis) => part - points[at][axis])));
  return 6_371_008.8 * chords.reduce((sum, chord) => sum + chord);
}

/** A bent street between each two neighbours; `way` is 1 along it, -1 against it or 0 for both. */
const streets = nodes.flatMap((start, node) =>
  [node % SIDE < SIDE - 1 && nodes[node + 1], nodes[node + SIDE]].filter(Boolean).map((end) => {
    const line = [start.at, start.at.map((part, axis) => near((part + end.at[axis]) / 2)), end.at];
    const [highway, way] = [pick(Object.keys(KMH)), pick([0, 0, 0, 1, -1])];
    const [length, kmh] = [metresAlong(line), KMH[highway]];
    return {
      from: start.id,
      to: end.id,
      line,
      highway,
      way,
      length,
      kmh,
      seconds: (3.6 * length) / kmh,
    };
  }),
);

const turned = (street) => ({
  ...street,
  from: street.to,
  to: street.from,
  line: street.line.toReversed(),
});
const arcs = streets.flatMap((street) => [
  ...(street.way >= 0 ? [street] : []),
  ...(street.way <= 0 ? [turned(street)] : []),
]);
/** For conventions that cannot say "against". */
const withTheFlow = streets.map((street) =>
  street.way < 0 ? { ...turned(street), way: 1 } : street,
);
const by = (way, against, both, along) => [against, both, along][way + 1];
const eachWay = ({ way }, value, closed) => [way < 0 ? closed : value, way > 0 ? closed : value];
const pair = (names, values) => ({ [names[0]]: values[0], [names[1]]: values[1] });

const CONVENTIONS = {
  "OSM's oneway": {
    columns: ({ seconds, way }) => ({ seconds, oneway: by(way, "-1", "no", "yes") }),
  },
  "true and false": {
    rows: withTheFlow,
    columns: ({ seconds, way }) => ({ cost: seconds, oneway: way ? "True" : "False" }),
  },
  "GMNS's directed": {
    rows: withTheFlow,
    columns: ({ kmh, length, way }) => ({ free_speed: kmh, length, directed: way === 1 }),
  },
  "pgRouting's negative costs": {
    columns: (street) =>
      pair(["cost", "reverse_cost"], eachWay(street, street.seconds, -street.seconds)),
  },
  "osm2po's million": {
    columns: (street) => pair(["cost", "reverse_cost"], eachWay(street, street.seconds, 1_000_000)),
  },
  "HERE's DIR_TRAVEL": {
    columns: ({ seconds, way }) => ({ MINUTES: seconds / 60, DIR_TRAVEL: by(way, "T", "B", "F") }),
  },
  "ArcGIS's fields": {
    columns: ({ seconds, way }) => ({
      FT_Minutes: seconds / 60,
      TF_Minutes: seconds / 60,
      Oneway: by(way, "TF", null, "FT"),
    }),
  },
  "AB and BA speeds": {
    columns: (street) => ({
      ...pair(["AB_mph", "BA_mph"], eachWay(street, street.kmh / 1.609344, 0)),
      Dir: street.way,
      length_mi: street.length / 1609.344,
    }),
  },
  "columns that are named": {
    options: { costColumn: "fahrzeit", directionColumn: "richtung" },
    columns: ({ seconds, way }) => ({
      cost: 1,
      fahrzeit: seconds,
      richtung: by(way, "backward", "both", "forward"),
    }),
  },
  "a row for each arc": {
    rows: arcs,
    arcs: true,
    options: { directed: true },
    columns: ({ seconds }) => ({ seconds }),
  },
  "OSMnx's arcs with times": {
    rows: arcs,
    arcs: true,
    columns: ({ seconds, length, way }) => ({
      travel_time: seconds,
      length,
      oneway: way ? "True" : "False",
    }),
  },
  "OSMnx's arcs with lists and nan": {
    rows: arcs,
    arcs: true,
    columns: ({ highway, length, way }) => ({
      highway: `['${highway}', '${highway}']`,
      length,
      oneway: way ? pick(["True", "[False, True]", "[True, False]"]) : "False",
      bridge: "nan",
      maxspeed: "None",
      access: "<NA>",
    }),
  },
  "Geofabrik's classes": {
    columns: ({ highway, length, way }) => ({
      fclass: highway,
      length,
      maxspeed: 0,
      oneway: by(way, "T", "B", "F"),
    }),
  },
  "GDAL's other_tags": {
    // There a link with no column of directions is one-way by definition.
    notIn: "GMNS",
    columns: ({ kmh, length, way }) => ({
      highway: "tertiary",
      length,
      other_tags: `"name:en"=>"The \\"Oval\\", north","maxspeed"=>"${kmh / 0.8}"${way ? `,"oneway"=>"${way}"` : ""}`,
    }),
  },
};

function written(container, { rows = streets, arcs: areArcs, columns }) {
  const links = rows.map((street) => ({ ...street, columns: columns(street) }));
  return CONTAINERS[container](file, { nodes, links, arcs: areArcs });
}

/** Every arc, with nodes known by their places where a reader made the ids up. */
function arcsOf({ ids, inventedIds, coordinates, edges, directed }) {
  const isAt = (node, [lon, lat]) =>
    Math.hypot(coordinates.x[node] - lon, coordinates.y[node] - lat) < 1e-8;
  const known = Array.from(ids, (id, node) =>
    inventedIds ? nodes.find(({ at }) => isAt(node, at)).id : id,
  );
  if (coordinates) expect(nodes.filter(({ id, at }) => !isAt(known.indexOf(id), at))).toEqual([]);
  const back = directed ? edges.reverseCost : edges.cost;
  const found = [...edges.cost].flatMap((cost, edge) => [
    [`${known[edges.from[edge]]} ${known[edges.to[edge]]}`, cost],
    [`${known[edges.to[edge]]} ${known[edges.from[edge]]}`, back?.[edge] ?? Infinity],
  ]);
  return found.filter(([, cost]) => cost < Infinity).sort();
}

const expected = arcs
  .map(({ from, to, seconds }) => [`${from} ${to}`, seconds])
  .sort()
  .map(([ends, seconds]) => [ends, expect.closeTo(seconds, 4)]);

test("the seeded network has streets of all three kinds", () => {
  for (const way of [-1, 0, 1])
    expect(streets.filter((each) => each.way === way).length).toBeGreaterThan(9);
});

describe.each(Object.entries(CONVENTIONS))("%s gives the same graph", (_, convention) => {
  test.each(Object.keys(CONTAINERS).filter((name) => name !== convention.notIn))(
    "in %s",
    async (container) => {
      const { network, warnings } = await readNetwork(
        written(container, convention),
        convention.options,
      );
      expect(arcsOf(network)).toEqual(expected);
      expect(warnings.join()).not.toMatch(/not used|km\/h; (if|check)|left out|looks like/);
      await writeNetworkFolder(network, file("again"));
      const again = (await readNetwork(file("again"))).network;
      expect(arcsOf({ ...again, inventedIds: network.inventedIds })).toEqual(expected);
      rmSync(file("again"), { recursive: true });
    },
  );
});

describeWith(
  "GDAL",
  spawnSync("ogr2ogr", ["--version"]).status === 0,
  "saved again by GDAL",
  () => {
    // A shapefile cuts `reverse_cost` and `travel_time` short.
    test.each([
      ["shp", "pgRouting's negative costs", "lines"],
      ["shp", "OSMnx's arcs with times", "lines with end nodes"],
      ["gpkg", "ArcGIS's fields", "lines with end nodes"],
      ["gpkg", "GDAL's other_tags", "lines"],
      ["fgb", "HERE's DIR_TRAVEL", "lines"],
      ["gpkg", "true and false", "an edge table"],
      ["xlsx", "OSM's oneway", "an edge table"],
    ])("as .%s, %s in %s gives the same graph", async (ending, name, container) => {
      const path = file(`gdal-${name.length}.${ending}`);
      execFileSync("ogr2ogr", [path, written(container, CONVENTIONS[name])], { stdio: "ignore" });
      expect(arcsOf((await readNetwork(path)).network)).toEqual(expected);
    });
  },
);

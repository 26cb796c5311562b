import { execFileSync, spawnSync } from "node:child_process";
import { placeActivity, readNetwork } from "@hierx/io";
import { expect, test } from "vitest";
import { describeWith, describeWithShared, shared } from "../../../test/support/shared.js";
import { box, held, layer, scratchFiles } from "./support/activity-files.js";
import { grid, streets, total } from "./support/streets.js";

const write = scratchFiles();
const has = (tool) => spawnSync(tool, ["--version"]).status === 0;
const rutland = shared("data/rutland/rutland-latest.osm.pbf");
const census = {
  file: shared("data/rutland/rutland-lsoa-2011-population.csv"),
  areas: shared("data/rutland/rutland-lsoa-2011.geojson"),
  key: "geography code=LSOA11CD",
  columns: ["Area/Population Density: All usual residents; measures: Value"],
};

describeWithShared("activity from real files", () => {
  test.each(["walk", "drive"])(
    "Rutland's 37,369 residents reach the %s network",
    async (profile) => {
      const { network } = await readNetwork(rutland, { profile });
      const { columns, unplaced } = await placeActivity(network, {
        ...census,
        buildingsFrom: rutland,
      });
      const assigned = total(columns[0].values);
      expect(assigned + total(unplaced.columns[0].values)).toBeCloseTo(37_369, 5);
      expect(assigned).toBeGreaterThan(0.99 * 37_369);
    },
  );

  describeWith("osmium", has("osmium"), "on an extract cut by osmium", () => {
    test("squares keep about the share of them that lies inside the cut", async () => {
      const [extract, cut] = [write("west.osm.pbf"), -51.2];
      const source = shared("data/porto-alegre/poa.osm.pbf");
      execFileSync("osmium", ["extract", "-O", "-b", `-52,-31,${cut},-29`, source, "-o", extract]);
      const { network } = await readNetwork(extract, { profile: "drive" });
      const shares = [1, 0.75, 0.5, 0.25, -0.2];
      const squares = shares.map((inside, id) => {
        const west = cut - 0.02 * inside;
        return [{ id, n: 1 }, box(west, -30.05, west + 0.02, -30.03)];
      });
      const file = write("squares.geojson", layer(...squares));
      const { unplaced } = await placeActivity(network, { file, columns: ["n"] });
      expect(unplaced.ids).toEqual(["1", "2", "3", "4"]);
      expect(unplaced.reasons[3]).toBe("outside the network");
      for (const [at, inside] of shares.slice(1, 4).entries()) {
        expect(Math.abs(1 - unplaced.columns[0].values[at] - inside)).toBeLessThan(0.1);
      }
    });
  });
});

describeWith("GDAL", has("gdal_translate"), "activity from files that GDAL wrote", () => {
  const globe = streets(...grid(10, 0.001, [-1, 52]), { kind: "lonlat" });

  function raster(rows, { west, south, cell, crs = "EPSG:4326" }) {
    const head = `ncols ${rows[0].length}\nnrows ${rows.length}\nxllcorner ${west}\nyllcorner ${south}`;
    const text = `${head}\ncellsize ${cell}\nNODATA_value -1\n${rows.map((row) => row.join(" ")).join("\n")}\n`;
    const file = write("cells.tif");
    execFileSync("gdal_translate", ["-q", "-a_srs", crs, write("cells.asc", text), file]);
    return file;
  }

  test("small cells go by their centres, and those off the network are counted", async () => {
    const rows = [
      [1, -1, ...Array(98).fill(0)],
      [0, 2, ...Array(12).fill(0), 4, ...Array(84).fill(0), 8],
    ];
    const file = raster(rows, { west: -1.0005, south: 52.0025, cell: 0.001 });
    const { columns, unplaced } = await placeActivity(globe, { file, columns: ["people"] });
    expect(held(columns[0].values)).toEqual({ 40: 1, 31: 2 });
    expect([columns[0].input, ...unplaced.columns[0].values]).toEqual([15, 4, 8]);
  });

  test("large cells are shared along their streets", async () => {
    const file = raster(
      [
        [90, 0],
        [0, 180],
      ],
      { west: -0.9985, south: 52.0015, cell: 0.003 },
    );
    const { values } = (await placeActivity(globe, { file, columns: ["people"] })).columns[0];
    expect(total(values)).toBeCloseTo(270, 9);
    expect([values[63], values[36], values[33]]).toEqual([
      expect.closeTo(10, 0),
      expect.closeTo(20, 0),
      0,
    ]);
  });

  test("a raster of another place, or with an undeclared gap, is refused", async () => {
    const place = (file) => placeActivity(globe, { file, columns: ["people"] });
    await expect(place(raster([[5]], { west: 20, south: 10, cell: 1 }))).rejects.toThrow(
      /Nothing in/,
    );
    await expect(place(raster([[-9999]], { west: -1, south: 52, cell: 0.01 }))).rejects.toThrow(
      /no-data/,
    );
  });

  test("polygons in a national grid land where their twins in degrees do", async () => {
    const degrees = write(
      "area.geojson",
      layer([{ n: 100 }, box(-0.9975, 52.0015, -0.9945, 52.0055)]),
    );
    const projected = degrees.replace(/geojson$/, "fgb");
    execFileSync("ogr2ogr", ["-f", "FlatGeobuf", "-t_srs", "EPSG:32630", projected, degrees]);
    const place = async (file) =>
      (await placeActivity(globe, { file, columns: ["n"] })).columns[0].values;
    const [expected, found] = [await place(degrees), await place(projected)];
    expect(total(found.map((value, node) => Math.abs(value - expected[node])))).toBeLessThan(1);
  });
});

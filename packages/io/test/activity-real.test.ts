import { execFileSync, spawnSync } from "node:child_process";
import { placeActivity, readNetwork } from "@hierx/io";
import { expect, test } from "vitest";
import { describeWith, describeWithShared, shared } from "../../../test/support/shared.js";
import { box, layer, scratchFiles } from "./support/activity-files.js";
import { total } from "./support/streets.js";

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

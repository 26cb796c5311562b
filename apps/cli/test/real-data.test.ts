import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeWithShared, shared } from "../../../test/support/shared.js";
import { args, POWER, readRows, workspace } from "./support/hierx.js";

const { path, run, hierx, json, write } = workspace();
const poa = (name) => shared("data", "porto-alegre", name);
const rutland = (name) => shared("data", "rutland", name);

describeWithShared("the command line on real data", () => {
  test.each(["grid-50", "porto-alegre", "porto-alegre-zones"])(
    "matches the authors' package on %s",
    async (name) => {
      const network = shared("data", "parity", name);
      const settings = JSON.parse(
        readFileSync(shared("data", "parity", name, "case.json"), "utf8"),
      );
      const { baseRadius, growth, overlap, kernel, storedCosts } = settings;
      const summary = await json`access ${network} --method layered --base-radius ${baseRadius}
      --growth ${growth} --overlap ${overlap} --zones zone --column activity --decay ${kernel} --check 0 -o parity.csv`;
      const [rows, expected] = [
        path("parity.csv"),
        shared("data", "parity", name, "expected.csv"),
      ].map(readRows);
      expect(rows.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
      const errors = rows.map((row, index) => Math.abs(row.activity / expected[index].layered - 1));
      expect(Math.max(...errors)).toBeLessThan(1e-5);
      expect(summary.entries).toBe(storedCosts.reduce((sum, count) => sum + count));
    },
  );

  test("runs the paper's method on an extract and a hexagon table", async () => {
    const summary = await json`access ${poa("poa.osm.pbf")} --method layered --undirected
      --activity ${poa("poa_hexgrid.csv")} --column population --column jobs --decay ${POWER} -o access.csv`;
    const rows = readRows(path("access.csv"));
    expect(Object.keys(rows[0])).toEqual(["id", "lon", "lat", "population", "jobs"]);
    expect(rows).toHaveLength(summary.nodes);
    const people = readRows(poa("poa_hexgrid.csv")).reduce(
      (sum, row) => sum + Number(row.population),
      0,
    );
    expect(summary.activity.population).toEqual({
      input: people,
      assigned: expect.closeTo(people, 3),
    });
  });

  test("is within its level on one-way streets, by SciPy, and says so itself", async () => {
    const activity = poa("poa_hexgrid.csv");
    const network =
      await json`network ${poa("poa.osm.pbf")} --activity ${activity} --column jobs -o poa`;
    expect(readRows(path("poa/edges.csv"))).toHaveLength(network.edges);
    for (const [way, ceiling] of [
      ["exact", 1e-7],
      ["folded", 0.001],
      ["stored", 0.015],
    ]) {
      const { error } =
        await json`access ${poa("poa.osm.pbf")} --activity ${activity} --column jobs --decay ${POWER} --evaluation ${way} -o jobs.csv`;
      const oracle = await run(
        "/usr/bin/python3",
        args`${shared("tools", "exact-error")} poa jobs.csv --directed --samples ${way === "folded" ? "4000" : "300"} --column jobs --decay ${POWER}`,
      );
      const { rmse, bias } = JSON.parse(oracle.stdout);
      expect(rmse).toBeLessThan(ceiling);
      expect(Math.abs(bias)).toBeLessThan(ceiling / 3);
      if (way === "exact") expect(error.jobs.exact).toBe(true);
      else expect(Math.abs(Math.log2(error.jobs.rmse / rmse))).toBeLessThan(1);
    }
  });

  test("takes a census table and its areas to a GeoPackage, and loses nobody", async () => {
    const column = "Area/Population Density: All usual residents; measures: Value";
    const summary = await json`access ${rutland("rutland-latest.osm.pbf")} --profile walk
      --activity ${rutland("rutland-lsoa-2011-population.csv")} --areas ${rutland("rutland-lsoa-2011.geojson")}
      --key ${"geography code=LSOA11CD"} --column ${column} --decay power:offset=60,exponent=2 -o rutland.gpkg`;
    expect(summary.activity[column].input).toBe(37_369);
    expect(summary.activity[column].assigned).toBeGreaterThan(0.99 * 37_369);
    expect(summary.error[column].rmse).toBeLessThan(0.025);
    const { stdout } = await run("ogrinfo", args`-so -al rutland.gpkg`);
    expect(stdout).toContain(`Feature Count: ${summary.nodes}`);
  });

  test("refuses an unknown column in one line, without the extract's warnings", async () => {
    const { code, stderr } =
      await hierx`access ${poa("poa.osm.pbf")} --activity ${poa("poa_hexgrid.csv")}
      --column people --decay ${POWER} --quiet -o no.csv`;
    expect(stderr).toMatch(/^error: [^\n]*no column "people"[^\n]*\n$/);
    expect(code).toBe(2);
  });

  test("refuses a truncated extract", async () => {
    write("cut.osm.pbf", readFileSync(poa("poa.osm.pbf")).subarray(0, 300_000));
    const { code, stderr } = await hierx`network cut.osm.pbf -o cut`;
    expect(stderr).toMatch(/^error: cut\.osm\.pbf .*truncated[^\n]*\n$/);
    expect([code, existsSync(path("cut"))]).toEqual([2, false]);
  });
});

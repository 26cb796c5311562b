import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { describeWithChromium, launch, mapPixels, openPage, painted } from "../support/browser.js";
import { relativeError } from "../support/graphs.js";
import { packages } from "../support/workspace.js";
import { BLOCK_METRES, blocksBetween, gridExtract, readResult, sites, sitesTable } from "./city.js";
import { folderWith, run, start } from "./outside.js";

const probe = fileURLToPath(new URL("probe.cjs", import.meta.url));
const METRES_A_SECOND = 10;
const COSTS = ["--speeds", "speeds.json", "--decay", "exponential:scale=300"];
const JOB = ["city.osm", "--activity", "jobs.csv", "--column", "jobs", ...COSTS, "--workers", "2"];

async function expectMap(url, allowed, folder) {
  const browser = await launch();
  try {
    const { page, trouble } = await openPage(browser, [allowed]);
    await page.goto(url);
    await painted(page);
    const colours = new Set((await mapPixels(page, folder)).map(String));
    expect(colours.size).toBeGreaterThan(50);
    expect(trouble).toEqual([]);
  } finally {
    await browser.close();
  }
}

/** Tests of an installed command. `script` is the file that `bin` runs. */
export function testMainJob(folder, { bin, script }) {
  const inFolder = (name) => join(folder, name);
  const hierx = (args, env) => run(bin, args, { cwd: folder, env });

  test("the command runs the main job, with WebAssembly on worker threads", async () => {
    folderWith(folder, {
      "city.osm": gridExtract(),
      "jobs.csv": sitesTable(),
      "speeds.json": JSON.stringify({ residential: 3.6 * METRES_A_SECOND }),
    });
    expect((await hierx(["--version"])).trim()).toBe(packages[0].manifest.version);
    const outputs = ["csv", "gpkg", "parquet", "png", "html"].map((type) => `access.${type}`);
    const probed = { NODE_OPTIONS: `--require ${JSON.stringify(probe)}` };
    await hierx(["access", ...JOB, ...outputs.flatMap((name) => ["-o", name])], probed);
    await hierx(["access", ...JOB, "--evaluation", "stored", "-o", "stored.csv"], probed);

    const rows = readResult(inFolder("access.csv"));
    const weight = (from, to) =>
      Math.exp((-blocksBetween(from, to) * BLOCK_METRES) / METRES_A_SECOND / 300);
    const exact = rows.map(({ at }) =>
      sites.reduce((sum, site) => sum + site.jobs * weight(at, site.at), 0),
    );
    expect(rows.length).toBeGreaterThan(sites.length);
    for (const name of ["access.csv", "stored.csv"]) {
      const values = readResult(inFolder(name)).map(({ value }) => value);
      expect(relativeError(values, exact)).toBeLessThan(0.02);
    }
    for (const name of outputs) expect(statSync(inFolder(name)).size).toBeGreaterThan(10_000);
    const kernels = readFileSync(inFolder("probe.log"), "utf8");
    for (const kernel of ["sweep", "search", "operator"]) {
      expect(kernels).toContain(`${kernel} on worker`);
    }
  });

  describeWithChromium("in Chromium", () => {
    test("the saved map page draws", async () => {
      const url = pathToFileURL(inFolder("access.html")).href;
      await expectMap(url, url, folder);
    });

    test("the live map draws", async () => {
      // Not through `bin`, which on Windows is a batch file that would not pass on the signal.
      const args = [script, "serve", ...JOB, "--port", "0", "--json"];
      const { child, printed, done } = start(process.execPath, args, { cwd: folder });
      try {
        while (!printed.stdout.endsWith("\n}\n")) {
          expect(child.exitCode).toBeNull();
          await Promise.race([once(child.stdout, "data"), done]);
        }
        const { url } = JSON.parse(printed.stdout);
        await expectMap(url, url, folder);
      } finally {
        child.kill();
        await done.catch(() => {});
      }
    });
  });
}

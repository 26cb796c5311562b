import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";

const program = fileURLToPath(new URL("../dist/hierx.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "hierx-eval-"));
afterAll(() => rmSync(folder, { recursive: true }));

const hierx = (line) =>
  spawnSync(process.execPath, [program, "eval", ...line.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });

// A road of 60 nodes, 10 apart, with all the jobs at one end.
const ids = [...Array(60).keys()];
const table = (header, rows) => [header, ...rows].join("\n");
mkdirSync(join(folder, "road"));
writeFileSync(
  join(folder, "road", "nodes.csv"),
  table(
    "id,jobs",
    ids.map((id) => `${id},${+(id === 0)}`),
  ),
);
writeFileSync(
  join(folder, "road", "edges.csv"),
  table(
    "from,to,cost",
    ids.slice(1).map((id) => `${id - 1},${id},10`),
  ),
);

test("runs add up to one report, and use the column and the decay given", () => {
  const shared = "road --column jobs --decay step:cutoff=390 --workers 1 --json";
  const compared = hierx(`compare ${shared} --cutoffs 0.5 --landmarks none`);
  const { standings } = JSON.parse(compared.stdout).results[0];
  // Half the diameter keeps 30 of the 40 nodes that reach the jobs.
  expect(standings.at(-1)).toMatchObject({
    method: "cutoff",
    errors: [{ rmse: 0.5, bias: -0.25 }],
  });
  expect(hierx(`anatomy ${shared} --method layered`).status).toBe(0);
  expect(hierx("paper --only hierarchy").status).toBe(0);
  const report = readFileSync(join(folder, "hierx-eval", "report.html"), "utf8");
  for (const title of [
    "Methods compared: road",
    "Error anatomy: road, layered",
    "layer by layer",
  ]) {
    expect(report).toContain(title);
  }
  expect(report).not.toMatch(/ src=|<link|<script/);
});

test.each([
  "compare road --cutoffs 25",
  "compare road --column people",
  "compare road --decay power:offset=0,exponent=2",
  "compare road --landmarks 61",
  "anatomy road --method exact",
  "paper --only london",
  "report",
])("%s is refused, and leaves nothing", (line) => {
  const { status, stderr } = hierx(`${line} -o refused`);
  expect(status).toBe(2);
  expect(stderr).toMatch(/(^|\n)error: .*\n$/);
  expect(existsSync(join(folder, "refused"))).toBe(false);
});

test("a damaged result is named before any work", () => {
  mkdirSync(join(folder, "damaged", "results"), { recursive: true });
  writeFileSync(join(folder, "damaged", "results", "sweep.json"), '{"experiment":"sweep"}');
  const { status, stderr } = hierx("paper -o damaged");
  expect(status).toBe(2);
  expect(stderr).toContain("sweep.json");
});

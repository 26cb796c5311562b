import { expect, test } from "vitest";
import { readRows, workspace } from "./support/hierx.js";

const { path, hierx, json, write } = workspace();
write("links.csv", "u,v,cost,rush_min,sens\n1,2,1,2,forward\n2,3,1,3,both\n3,1,1,10,both\n");
write("jobs.csv", "id,jobs\n1,1\n");
const costsIn = (name) => readRows(path(name)).map(({ jobs }) => Number(jobs));

test("a run names the columns that it used and one that it did not, with its flag", async () => {
  const { stderr } =
    await hierx`access links.csv --activity jobs.csv --column jobs --measure nearest -o plain.csv`;
  expect(costsIn("plain.csv")).toEqual([0, 1, 1]);
  expect(stderr).toContain('Costs: column "cost", as given\nDirections: none');
  expect(stderr).toMatch(/"rush_min" was not used.*--cost-column/);
});

test("chosen columns give the costs and directions, which a written folder keeps", async () => {
  const { stderr } =
    await hierx`network links.csv --cost-column rush_min --direction-column sens -o net`;
  expect(stderr).toContain('Costs: column "rush_min", in minutes\nDirections: column "sens"');
  const again =
    await hierx`access net --activity jobs.csv --column jobs --measure nearest -o net.csv`;
  expect(costsIn("net.csv")).toEqual([0, 780, 600]);
  expect(stderr + again.stderr).not.toContain("warning");
});

test("the summary says the same", async () => {
  const { reading } = await json`info links.csv --cost-column rush_min`;
  expect(reading).toEqual({
    costs: 'column "rush_min", in minutes',
    directions: "none, so every link is two-way",
    nodes: 'columns "u" and "v", with no positions',
  });
});

test("a saved model cannot be read by another column", async () => {
  await hierx`build links.csv --method exact -o links.hx`;
  const { code, stderr } = await hierx`info links.hx --cost-column rush_min`;
  expect([code, stderr]).toEqual([2, expect.stringContaining("not made with --cost-column")]);
});

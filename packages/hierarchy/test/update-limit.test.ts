import { createGraph, seededRandom } from "@hierx/graph";
import { expect, test, vi } from "vitest";
import { streets } from "../../../test/support/graphs.js";
import { buildHierarchy, updateHierarchy } from "../src/index.js";

// The real limit takes a country to reach.
vi.mock("../src/update/costs.js", async (original) => {
  const { updateCosts } = await original();
  return {
    updateCosts: (old, damage, options) =>
      updateCosts(old, damage, { ...options, mostEntries: 100 }),
  };
});

test("a change that tears more groups than the limit allows builds again, and says why", async () => {
  const edges = streets(40, seededRandom(3));
  const isWithin = (node) => [node % 40, Math.floor(node / 40)].every((at) => at >= 17 && at < 23);
  const crosses = (edge) => isWithin(edges.from[edge]) !== isWithin(edges.to[edge]);
  const graph = createGraph({
    ...edges,
    cost: edges.cost.map((cost, edge) => (crosses(edge) ? 2000 : cost)),
  });
  const base = await buildHierarchy(createGraph(edges), { ratios: { origin: 10, destination: 2 } });

  const { hierarchy, report } = await updateHierarchy(base, { graph });
  expect(report.rebuilt).toMatch(/breaks up too many groups/);
  const firstCosts = ({ stored }) => [...stored.chunks[0].costs.subarray(0, 2000)];
  expect(firstCosts(hierarchy)).toEqual(firstCosts(await buildHierarchy(graph)));
  expect((await updateHierarchy(base, { graph: base.graph })).report.rebuilt).toBeUndefined();
});

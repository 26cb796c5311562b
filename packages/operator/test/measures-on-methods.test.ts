import { createGraph, townNetwork } from "@hierx/graph";
import { buildHierarchy } from "@hierx/hierarchy";
import { computeMeasure, createExactOperator, createOperator } from "@hierx/operator";
import { describe, expect, test } from "vitest";

const total = (values) => values.reduce((a, b) => a + b, 0);

test("the worked example of Soukhov et al. 2023, as one-way edges, on every method", async () => {
  const cost = [15, 30, 100, 30, 15, 100, 100, 100, 15];
  const [from, to] = [cost.map((_, e) => Math.floor(e / 3)), cost.map((_, e) => 3 + (e % 3))];
  const graph = createGraph({ nodeCount: 6, from, to, cost, directed: true });
  const decay = { name: "exponential", scale: 10 };
  const input = { demand: [50e3, 150e3, 10e3, 0, 0, 0], supply: [0, 0, 0, 100e3, 100e3, 10e3] };
  const operators = [
    await createExactOperator(graph, { decay }),
    await createOperator(await buildHierarchy(graph), { decay }),
    await createOperator(await buildHierarchy(graph, { method: "layered" }), { decay }),
  ];
  for (const operator of operators) {
    const { values } = await computeMeasure(operator, { measure: "availability", ...input });
    for (const [node, known] of [66833.466, 133203.363, 9963.171].entries()) {
      expect(values[node] / known).toBeCloseTo(1, 5);
    }
  }
});

describe.each([
  ["layered", { method: "layered" }],
  ["adaptive", { ratios: { origin: 8, destination: 3 } }],
])("%s on one-way streets", async (_, settings) => {
  const town = townNetwork({ radius: 1500 });
  const reverseCost = town.cost.map((cost, edge) => (edge % 3 ? cost : 4 * cost));
  const graph = createGraph({ ...town, reverseCost, directed: true });
  const hierarchy = await buildHierarchy(graph, settings);
  const { population: demand, jobs: supply } = town;
  const perHead = (values) => total(values.map((value, node) => value * demand[node]));

  test("supply is conserved, though the operator is approximate", async () => {
    const decay = { name: "exponential", scale: 100 };
    const operator = await createOperator(hierarchy, { decay });
    const squaredOperator = await createOperator(hierarchy, { decay, exponent: 2 });
    const run = (measure) =>
      computeMeasure(operator, { measure, demand, supply, squaredOperator, rescale: true });
    const handedOut = [
      perHead((await run("2sfca")).values),
      perHead((await run("3sfca")).values),
      total((await run("availability")).values),
    ];
    for (const amount of handedOut) expect(Math.abs(amount / total(supply) - 1)).toBeLessThan(1e-4);
    expect((await run("doubly")).convergence.converged).toBe(true);
  });

  test("supply beyond a cutoff is reported, and shared among nobody", async () => {
    const operator = await createOperator(hierarchy, { decay: { name: "linear", cutoff: 70 } });
    const west = demand.map((people, node) => (town.x[node] < -500 ? people : 0));
    const east = supply.map((jobs, node) => (town.x[node] > 900 ? jobs : 0));
    const { values, warnings } = await computeMeasure(operator, {
      measure: "2sfca",
      demand: west,
      supply: east,
    });
    expect(total(values)).toBe(0);
    expect(warnings[0]).toContain("100% of it");
  });

  test("balancing that cannot succeed is no worse for going on", async () => {
    const operator = await createOperator(hierarchy, { decay: { name: "linear", cutoff: 40 } });
    const run = (maxIterations) =>
      computeMeasure(operator, { measure: "doubly", demand, supply, rescale: true, maxIterations });
    const [brief, long] = [await run(3), await run(300)];
    expect(long.convergence.converged).toBe(false);
    expect(long.convergence.misplaced).toBeLessThan(brief.convergence.misplaced);
    expect(long.values.every(Number.isFinite)).toBe(true);
  });
});

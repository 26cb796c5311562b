import { measureChangeError, measureError } from "@hierx/eval";
import { createGraph, gridNetwork, InputError, shortestCosts, townNetwork } from "@hierx/graph";
import { createRouter } from "@hierx/sweep";
import { describe, expect, test } from "vitest";
import { expectClose, randomVector, testGraph, total, trueError } from "./support.js";

const bruteForce = (graph, activity, f) =>
  activity.map((_, origin) =>
    total(
      shortestCosts(graph, origin).map((cost, to) =>
        cost < Infinity ? f(cost) * activity[to] : 0,
      ),
    ),
  );

describe("the error of a field", () => {
  const graph = testGraph(400, { directed: true });
  const decay = (cost) => (cost + 30) ** -2;
  const activity = randomVector(400, 1);
  const exact = bruteForce(graph, activity, decay);
  const noise = randomVector(400, 2);
  const field = exact.map((value, node) => value * (1.1 + 0.05 * noise[node]));
  const measure = async (options) =>
    (await measureError(graph, { decay, activities: [activity], fields: [field], ...options }))[0];

  test("is the true one when every origin is searched, for each of several fields", async () => {
    const twice = activity.map((value) => 2 * value);
    const options = { decay, activities: [activity, twice], fields: [field, exact], samples: 999 };
    const [first, second] = await measureError(graph, options);
    expectClose([first.rmse, first.bias, first.p95], Object.values(trueError(field, exact)), 1e-5);
    expect(first.samples).toBe(400);
    expect(second.bias).toBeCloseTo(-0.5, 5);
  });

  test("looks only at the origins given", async () => {
    const fields = [exact.map((value, node) => (node < 50 ? value : 0))];
    const error = await measure({ fields, origins: [...Array(50).keys()] });
    expect(error.rmse).toBeLessThan(1e-6);
    expect(await measure({ origins: [] })).toMatchObject({ rmse: 0, samples: 0 });
  });

  test("calibration removes the bias, and is judged on other origins", async () => {
    const { calibration, ...error } = await measure({ calibrate: true });
    const calibrated = field.map((value) => value * calibration.factor);
    const truth = trueError(calibrated, exact);
    expect(Math.abs(truth.bias)).toBeLessThan(0.007);
    expectClose([error.rmse], [truth.rmse], 0.3);
    expectClose([calibration.uncalibrated.bias], [trueError(field, exact).bias], 0.05);
    // On the origins that fitted the factor, the bias would be 0 to rounding.
    expect(Math.abs(error.bias)).toBeGreaterThan(1e-6);
  });

  test.each([{ samples: 0 }, { fields: [[1]] }, { fields: [] }, { origins: [400] }])(
    "refuses %j",
    (options) => expect(measure(options)).rejects.toThrow(InputError),
  );
});

describe("the error of a change", () => {
  const grid = gridNetwork({ side: 30, spacing: 1 });
  const decay = (cost) => Math.max(0, 1 - cost / 4);
  const activity = randomVector(900, 3);
  const edge = grid.from.indexOf(465);
  const before = { graph: createGraph(grid), activity };
  const after = { graph: createGraph({ ...grid, cost: grid.cost.with(edge, Infinity) }), activity };
  const [old, fresh] = [before, after].map(({ graph }) => bruteForce(graph, activity, decay));
  const exact = fresh.map((value, node) => value - old[node]);
  const near = [grid.from[edge], grid.to[edge]];

  test("is estimated fairly though few nodes change and part of the error lies elsewhere", async () => {
    const noise = randomVector(900, 4);
    const change = exact.map((value, node) => 1.1 * value + 0.01 * (noise[node] - 0.6));
    const truth = trueError(change, exact);
    const seeds = [...Array(40).keys()];
    const squares = [];
    for (const seed of seeds) {
      squares.push(
        (await measureChangeError({ before, after, change, decay, near, seed })).rmse ** 2,
      );
    }
    expect(truth.rmse).toBeGreaterThan(0.11);
    expectClose([Math.sqrt(total(squares) / 40)], [truth.rmse], 0.03);
  });

  test("a change that was missed altogether is found", async () => {
    const change = new Float64Array(900);
    expect((await measureChangeError({ before, after, change, decay, near })).rmse).toBe(1);
    expect((await measureChangeError({ before, after: before, change, decay, near })).rmse).toBe(0);
  });

  test("new nodes count as destinations but are not sampled", async () => {
    const longer = { nodeCount: 901, from: [...grid.from, 0], to: [...grid.to, 900] };
    const graph = createGraph({ ...longer, cost: [...grid.cost, 1] });
    const grown = { graph, activity: Float64Array.of(...activity, 50) };
    const change = bruteForce(graph, grown.activity, decay).map(
      (value, node) => value - (old[node] ?? 1e6),
    );
    const error = await measureChangeError({ before, after: grown, change, decay, near: [0, 900] });
    expect(error.rmse).toBeLessThan(1e-5);
  });
});

test("plain searches expose a contraction that is wrong", async () => {
  const graph = createGraph(townNetwork({ radius: 1000 }));
  const router = await createRouter(graph);
  const ones = new Float64Array(graph.nodeCount).fill(1);
  const options = {
    decay: { name: "exponential", scale: 100 },
    activities: [ones],
    fields: [ones],
  };
  await measureError(graph, { ...options, router });
  const { up } = router.contraction;
  const damaged = { ...up, cost: up.cost.map((cost) => 1.001 * cost) };
  const contraction = { ...router.contraction, up: damaged, down: damaged };
  await expect(
    measureError(graph, { ...options, router: { ...router, contraction } }),
  ).rejects.toThrow(/a plain search/);
});

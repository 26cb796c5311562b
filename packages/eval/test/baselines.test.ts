import { buildCutoff, buildDense, buildNystrom } from "@hierx/eval";
import { createGraph, gridNetwork, InputError } from "@hierx/graph";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { expect, test } from "vitest";
import {
  ALL_COSTS,
  describeWithScipy,
  expectClose,
  python,
  randomVector,
  testGraph,
} from "./support.js";

const decay = { name: "power", offset: 30, exponent: 2 };

describeWithScipy("baselines against SciPy", () => {
  test.each([false, true])("products, rows and work (directed: %s)", async (directed) => {
    const graph = testGraph(120, { directed });
    const x = randomVector(120, 1);
    const landmarks = Array.from({ length: 30 }, (_, i) => 4 * i);
    const expected = python({ arcs: graph, x, landmarks }, [
      ...ALL_COSTS,
      "x, L, F, step = np.array(data['x']), data['landmarks'], (cost + 30) ** -2.0, 1.0 * (cost <= 400)",
      "nystrom = lambda K: K[:, L] @ np.linalg.pinv(K[np.ix_(L, L)], 1e-12) @ K[L]",
      "matrices = [F, F * (cost <= 90), nystrom(F), nystrom(step)]",
      "out = {'products': [[M @ x, M.T @ x, M[7]] for M in matrices], 'near': int((cost <= 90).sum()),",
      "  'rank': int(np.linalg.matrix_rank(step[np.ix_(L, L)]))}",
    ]);
    expect(expected.rank).toBeLessThan(30);
    const dense = await buildDense(graph);
    const cutoff = await buildCutoff(graph, { radius: 90 });
    const nystrom = await buildNystrom(graph, { landmarks });
    const operators = [
      ...(await Promise.all([dense, cutoff, nystrom].map((baseline) => baseline.operator(decay)))),
      await nystrom.operator({ name: "step", cutoff: 400 }),
    ];
    for (const [index, operator] of operators.entries()) {
      const found = [
        await operator.apply(x),
        await operator.applyTransposed(x),
        await operator.row(7),
      ];
      for (const [i, values] of expected.products[index].entries())
        expectClose(found[i], values, 1e-8);
    }
    expect([dense, cutoff, nystrom].map(({ nodesExplored }) => nodesExplored)).toEqual([
      120 * 120,
      expected.near,
      (directed ? 60 : 30) * 120,
    ]);
  });
});

test("a share of the diameter is a radius, and a pair at the radius counts", async () => {
  const grid = createGraph(gridNetwork({ side: 11, spacing: 1 }));
  const { nodesExplored } = await buildCutoff(grid, { shareOfDiameter: 0.1, origins: [60] });
  expect(nodesExplored).toBe(1 + 4 + 8);
});

test("nothing crosses between islands, even when the decay never falls", async () => {
  const graph = createGraph({ nodeCount: 4, from: [0, 1], to: [1, 2], cost: [0, 5] });
  const baselines = [
    buildDense(graph),
    buildCutoff(graph, { radius: 9 }),
    buildNystrom(graph, { landmarks: 4 }),
  ];
  for (const baseline of await Promise.all(baselines)) {
    expectClose(await (await baseline.operator(() => 1)).apply([1, 2, 4, 8]), [7, 7, 7, 8]);
  }
});

test("workers give the same result as one thread", async () => {
  const scheduler = createWorkerScheduler({ workers: 2 });
  const [graph, x] = [testGraph(300), randomVector(300, 2)];
  const field = async (options) =>
    (await (await buildCutoff(graph, options)).operator(decay)).apply(x);
  try {
    expect(await field({ radius: 150, scheduler })).toEqual(await field({ radius: 150 }));
  } finally {
    await scheduler.close();
  }
});

test("impossible settings are refused", async () => {
  const graph = testGraph(100);
  const attempts = [
    () => buildDense(graph, { maxMemory: 1e4 }),
    () => buildDense(graph, { origins: [100] }),
    () => buildCutoff(graph, { radius: 1e9, maxMemory: 1e4 }),
    () => buildCutoff(graph, {}),
    () => buildNystrom(graph, { landmarks: 101 }),
    async () => (await buildDense(graph)).operator((cost) => 1 / cost),
  ];
  for (const attempt of attempts) await expect(attempt()).rejects.toThrow(InputError);
});

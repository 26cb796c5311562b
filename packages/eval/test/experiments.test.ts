import { buildCutoff } from "@hierx/eval";
import {
  compareMethods,
  errorAnatomy,
  renderReport,
  reproducePaper,
  resultFile,
  standardContenders,
} from "@hierx/eval/experiments";
import { createGraph, InputError } from "@hierx/graph";
import { buildHierarchy, layerGroups, lookupCost } from "@hierx/hierarchy";
import { createOperator, decayFunction } from "@hierx/operator";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { describe, expect, test } from "vitest";
import { steepestSlope } from "../src/experiments/anatomy/bound.js";
import { costMoments, distanceBins, predictedBias } from "../src/experiments/anatomy/distance.js";
import { mainRoadsFirst } from "../src/experiments/paper/node-order.js";
import {
  ALL_COSTS,
  describeWithScipy,
  expectClose,
  python,
  randomVector,
  testGraph,
} from "./support.js";

const decays = [
  { name: "power", offset: 30, exponent: 2 },
  { name: "exponential", scale: 80 },
];
const graph = testGraph(240, { directed: true });
const activity = randomVector(240, 1);
const layered = { method: "layered", baseRadius: 30 };
const subject = { name: "test", activity, decays };
const nodes = [...activity.keys()];

async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

describeWithScipy("experiments against SciPy", () => {
  test("the anatomy of a directed network, with every origin sampled", async () => {
    const hierarchy = await buildHierarchy(graph, layered);
    const options = { ...subject, hierarchies: { layered: hierarchy }, samples: 240, farField: 60 };
    const [found] = (await errorAnatomy(graph, options)).methods;
    const field = await (await createOperator(hierarchy, { decay: decays[0] })).apply(activity);
    const used = nodes.map((from) => nodes.map((to) => lookupCost(hierarchy, from, to)));
    const groups = found.bounds.map(({ layer }) => layerGroups(hierarchy, layer));
    const bins = found.bins.filter(({ from, pairs }) => from > 60 && pairs > 1000);
    const expected = python({ arcs: graph, activity, field, used, groups, bins }, [
      ...ALL_COSTS,
      "from scipy import stats",
      "h, exact, all = np.array(data['field']), (cost + 30) ** -2.0 @ data['activity'], np.arange(240)",
      "rmse = lambda a: np.linalg.norm(a - exact) / np.linalg.norm(exact)",
      "mass, error = h.sum() / exact.sum(), np.array(data['used']) / np.maximum(cost, 1e-9) - 1",
      "out = {'field': [rmse(h), (h / exact - 1).mean(), mass, rmse(h / mass), stats.spearmanr(h, exact)[0]],",
      "  'deltas': [max(cost[all, g].max(), cost[g, all].max()) for g in data['groups']],",
      "  'spreads': [np.sqrt((error[(cost >= b['from']) & (cost < b['to'])] ** 2).mean()) for b in data['bins']]}",
    ]);
    const { error, meanError, massRatio, calibratedRmse, rankCorrelation } = found.kernels[0];
    expectClose(
      [error.rmse, meanError, massRatio, calibratedRmse, rankCorrelation],
      expected.field,
    );
    expectClose(
      found.bounds.map(({ delta }) => delta),
      expected.deltas,
    );
    expect(bins.length).toBeGreaterThan(2);
    expectClose(
      bins.map(({ rmse }) => rmse),
      expected.spreads,
      0.12,
    );
    expect(found.bounds.length).toBeGreaterThan(2);
    for (const { delta, costError, observed, localBound, bound } of found.bounds) {
      // Costs are stored in float32.
      expect(costError).toBeLessThanOrEqual(2 * delta + 1e-4);
      expect(observed).toBeLessThanOrEqual(localBound + 1e-9);
      expect(localBound).toBeLessThanOrEqual(bound);
    }
  });

  test("a comparison's errors and work, with every origin sampled", async () => {
    const own = { method: "mine", setting: "", build: (on) => buildCutoff(on, { radius: 120 }) };
    const { standings } = await compareMethods(graph, {
      ...subject,
      contenders: [own],
      samples: 240,
    });
    const expected = python({ arcs: graph, activity }, [
      ...ALL_COSTS,
      "x, near, norm = data['activity'], cost <= 120, np.linalg.norm",
      "out = [int(near.sum())] + [norm(F * ~near @ x) / norm(F @ x) for F in ((cost + 30) ** -2.0, np.exp(-cost / 80))]",
    ]);
    expect(standings.map(({ nodesExplored }) => nodesExplored)).toEqual([240 * 240, expected[0]]);
    expectClose(
      standings[1].errors.map(({ rmse }) => rmse),
      expected.slice(1),
    );
  });
});

test("work scaled up from sampled rows is near the work for all rows", async () => {
  const contenders = standardContenders(graph, {
    overlaps: [],
    accuracies: [],
    cutoffs: [0.3],
    landmarks: [],
  });
  const run = async (samples) =>
    (await compareMethods(graph, { ...subject, contenders, samples })).standings[1];
  const [sampled, full] = [await run(80), await run(240)];
  expect([sampled.scaled, full.scaled]).toEqual([true, false]);
  expectClose([sampled.nodesExplored], [full.nodesExplored], 0.1);
});

test("Nyström is not judged at its own landmarks", async () => {
  const contenders = standardContenders(graph, {
    overlaps: [],
    accuracies: [],
    cutoffs: [],
    landmarks: [60],
  });
  const rmse = async (samples) =>
    (await compareMethods(graph, { ...subject, contenders, samples })).standings[1].errors[0].rmse;
  expectClose([await rmse(60)], [await rmse(240)], 0.25);
});

test("an exact operator shows no error anywhere in the anatomy, with or without workers", async () => {
  const zones = nodes.filter((node) => node % 5);
  const settings = { method: "layered", baseRadius: 1e6, origins: zones, destinations: zones };
  const hierarchies = { exact: await buildHierarchy(graph, settings) };
  const options = { ...subject, hierarchies, samples: 40 };
  const anatomy = await errorAnatomy(graph, options);
  const [{ sparsity, kernels, sigma }] = anatomy.methods;
  expect(new Set(sparsity.map(({ origins }) => origins))).toEqual(new Set([192, 40]));
  const errors = [...sparsity, ...kernels.map(({ error }) => error)].map(({ rmse }) => rmse);
  expect(Math.max(sigma, ...errors)).toBeLessThan(1e-5);
  const scheduler = createWorkerScheduler({ workers: 2 });
  const parallel = await errorAnatomy(graph, { ...options, scheduler }).finally(() =>
    scheduler.close(),
  );
  expect(parallel).toEqual(anatomy);
});

test("the predicted bias is what small errors in cost do to a power law", () => {
  const pairs = [0.97, 1.01].map((factor) => ({ cost: 150, used: 150 * factor }));
  const moments = costMoments(pairs);
  expectClose([moments.mu, moments.sigma], [-0.01, 0.02]);
  const [{ interactionBias, from, to }] = distanceBins(pairs, 10, [(cost) => cost ** -2]);
  expectClose([from, to], [10 ** (13 / 6), 10 ** (14 / 6)]);
  expectClose(interactionBias, [(0.97 ** -2 + 1.01 ** -2) / 2 - 1]);
  expectClose([predictedBias(2, moments)], interactionBias, 0.025);
});

test.each([...decays, { name: "gaussian", sigma: 50 }, { name: "linear", cutoff: 90 }])(
  "the steepest slope of %j is the one that differences find",
  (decay) => {
    const f = decayFunction(decay);
    for (const from of [0, 70]) {
      const costs = Array.from({ length: 2000 }, (_, step) => from + step / 10);
      const steepest = Math.max(...costs.map((cost) => (f(cost) - f(cost + 1e-5)) / 1e-5));
      expectClose([steepestSlope(decay, from)], [steepest], 1e-4);
    }
  },
);

test("a node's traffic counts the shortest paths through it", () => {
  const path = createGraph({ nodeCount: 4, from: [0, 1, 2], to: [1, 2, 3], cost: [1, 1, 1] });
  expect([...mainRoadsFirst(1).priorities(path)]).toEqual([7, 11, 11, 7]);
});

describe("the paper", () => {
  test("the drawing shows the pairs that each layer stores", async () => {
    const [{ layers }] = await collect(reproducePaper({ only: ["hierarchy"] }));
    expect(layers.length).toBeGreaterThan(2);
    for (const { groups, stored, entries } of layers) {
      expect(new Set(groups).size + 2 * stored.length).toBe(entries);
    }
  });

  test("an unknown part, or one that lacks a network, is refused", async () => {
    await expect(collect(reproducePaper({ only: ["london"] }))).rejects.toThrow(InputError);
    await expect(collect(reproducePaper({ only: ["anatomy"] }))).rejects.toThrow(InputError);
  });

  test.each([
    ["an ordinary network", graph],
    ["one node", createGraph({ nodeCount: 1, from: [], to: [], cost: [] })],
    [
      "islands and zero costs",
      createGraph({ nodeCount: 5, from: [0, 2], to: [1, 3], cost: [0, 7] }),
    ],
  ])("the report on %s has only numbers, and names stay text", async (_, network) => {
    const name = '<script>"../x|y';
    const networks = [{ name, attribution: "<b>credit", graph: network }];
    const results = await collect(
      reproducePaper({ networks, only: ["compare", "anatomy"], quick: true }),
    );
    const saved = results.map(resultFile);
    const files = renderReport(saved.map(({ text }) => JSON.parse(text)));
    expect(files).toEqual(renderReport(results));
    for (const file of [...saved, ...files]) expect(file.name).toMatch(/^[a-z-]+\.[a-z]+$/);
    for (const { text } of files)
      expect(text).not.toMatch(/NaN|Infinity|undefined|(?<!\\)<(script|b)>/);
    expect(files.find((file) => file.name === "report.html").text).toContain("&#60;b&#62;credit");
  });
});

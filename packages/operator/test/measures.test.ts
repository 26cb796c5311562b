import { createGraph, InputError, seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { computeMeasure } from "../src/measures/compute.js";
import { gini, palma } from "../src/measures/inequality.js";
import { measureNames } from "../src/measures/measure.js";
import { nearestCost } from "../src/measures/nearest.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const column = (matrix, j) => matrix.map((row) => row[j]);
const mapMatrix = (matrix, f) => matrix.map((row, i) => row.map((value, j) => f(value, i, j)));

/** Rounds every step to float32, as the real operators do. */
function matrixOperator(matrix, extra = {}) {
  const { fround } = Math;
  const dot = (weights, x) =>
    weights.reduce((sum, weight, j) => fround(sum + fround(fround(weight) * fround(x[j]))), 0);
  return {
    nodeCount: matrix.length,
    noise: 0,
    apply: async (x) => Float64Array.from(matrix, (row) => dot(row, x)),
    applyTransposed: async (x) => Float64Array.from(matrix, (_, j) => dot(column(matrix, j), x)),
    ...extra,
  };
}

const measureOn = (matrix, options) =>
  computeMeasure(matrixOperator(matrix), {
    squaredOperator: matrixOperator(mapMatrix(matrix, (f) => f * f)),
    ...options,
  });

function expectClose(found, expected, tolerance = 1e-5) {
  expect(found).toHaveLength(expected.length);
  for (const [i, value] of expected.entries()) {
    expect(Math.abs(found[i] - value), `at ${i}`).toBeLessThanOrEqual(tolerance * value);
  }
}

/** A one-way ring with one-way chords, and its costs by Floyd and Warshall. */
function directedCase(seed, nodeCount = 24) {
  const random = seededRandom(seed);
  const nodes = [...Array(nodeCount).keys()];
  const from = [...nodes, ...nodes];
  const to = from.map((a, e) => (e < nodeCount ? a + 1 : Math.floor(random() * 99)) % nodeCount);
  const cost = from.map(() => 1 + 9 * random());
  const costs = nodes.map((i) => nodes.map((j) => (i === j ? 0 : Infinity)));
  for (const [e, a] of from.entries()) costs[a][to[e]] = Math.min(costs[a][to[e]], cost[e]);
  for (const k of nodes) {
    for (const row of costs) for (const j of nodes) row[j] = Math.min(row[j], row[k] + costs[k][j]);
  }
  const amounts = (share) => nodes.map(() => (random() < share ? 1 + 500 * random() : 0));
  const graph = createGraph({ nodeCount, from, to, cost, directed: true });
  const F = mapMatrix(costs, (c) => Math.exp(-c / 6));
  return { graph, costs, F, demand: amounts(0.8), supply: amounts(0.4) };
}

test("the worked example of Soukhov et al. 2023 comes out", async () => {
  const costs = [
    [15, 30, 100],
    [30, 15, 100],
    [100, 100, 15],
  ];
  const F = mapMatrix(costs, (c) => Math.exp(-0.1 * c));
  const input = { demand: [50e3, 150e3, 10e3], supply: [100e3, 100e3, 10e3] };
  const known = {
    availability: [66833.466, 133203.363, 9963.171],
    "2sfca": [1.336669, 0.888022, 0.996317],
    gravity: [27292.177, 27292.177, 2240.382],
  };
  for (const [measure, expected] of Object.entries(known)) {
    const { values, warnings } = await measureOn(F, { measure, ...input });
    expectClose(values, expected, 1e-6);
    expect(warnings).toEqual([]);
  }
});

// Each is checked against its definition pair by pair, not against the product form.
describe.each([1, 2, 3])("on a directed graph (seed %i)", (seed) => {
  const { graph, costs, F, demand, supply } = directedCase(seed);
  const run = (measure, options = {}) => measureOn(F, { measure, demand, supply, ...options });
  const servedBy = (weights) => {
    const claims = mapMatrix(weights, (w, i) => w * demand[i]);
    return mapMatrix(weights, (w, _, j) => (w * supply[j]) / total(column(claims, j))).map(total);
  };
  const toFacilities = mapMatrix(F, (f, _, j) => (supply[j] > 0 ? f : 0));
  const choice = mapMatrix(toFacilities, (f, i) => f / total(toFacilities[i]));
  const perHead = (values) => total(demand.map((people, i) => people * values[i]));

  test("2sfca shares out all the supply", async () => {
    const { values } = await run("2sfca");
    expectClose(values, servedBy(F));
    expectClose([perHead(values)], [total(supply)]);
  });

  test("3sfca weights each pair by its share of the origin's choice", async () => {
    const { values } = await run("3sfca");
    const weights = mapMatrix(F, (f, i) => (f * f) / total(toFacilities[i]));
    expectClose(values, servedBy(weights));
    expectClose([perHead(values)], [total(supply)]);
  });

  test("bfca standardises rows and columns", async () => {
    const clients = mapMatrix(choice, (share, i) => share * demand[i]);
    const fromHomes = mapMatrix(F, (f, i) => (demand[i] > 0 ? f : 0));
    const service = (f, _, j) =>
      supply[j] && ((f / total(column(fromHomes, j))) * supply[j]) / total(column(clients, j));
    expectClose((await run("bfca")).values, mapMatrix(F, service).map(total));
  });

  test.each([0, 0.54, 1])("availability allocates the supply (exponent %f)", async (a) => {
    const claims = mapMatrix(F, (f, i) => demand[i] && f * demand[i] ** a);
    const given = mapMatrix(claims, (c, _, j) => (supply[j] * c) / total(column(claims, j)));
    const { values } = await run("availability", { demandExponent: a });
    expectClose(values, given.map(total));
    expectClose([total(values)], [total(supply)]);
  });

  test("singly constrained trips add up to each origin's demand", async () => {
    const { values, extras } = await run("singly");
    const trips = mapMatrix(F, (f, i, j) => values[i] * demand[i] * supply[j] * f);
    expectClose(trips.map(total), demand);
    const arrivals = supply.map((_, j) => total(column(trips, j)));
    expectClose(extras[0].values, arrivals);
  });

  test("doubly constrained trips add up at both ends", async () => {
    const { values, extras, convergence } = await run("doubly", { rescale: true, tolerance: 1e-6 });
    const jobs = supply.map((some) => (some * total(demand)) / total(supply));
    const B = extras[0].values;
    const trips = mapMatrix(F, (f, i, j) => values[i] * demand[i] * B[j] * jobs[j] * f);
    expectClose(trips.map(total), demand);
    const arrivals = jobs.map((_, j) => total(column(trips, j)));
    expectClose(arrivals, jobs);
    expect(convergence.converged).toBe(true);
  });

  test("the nearest destination is found in the direction of travel", () => {
    const least = costs.map((row) => Math.min(...row.filter((_, j) => supply[j] > 0)));
    expectClose(nearestCost(graph, { supply }).values, least, 1e-12);
  });

  test("amounts beyond float32's range only scale the result", async () => {
    const { values } = await run("2sfca", { demand: demand.map((people) => people * 1e60) });
    const expected = servedBy(F).map((value) => value * 1e-60);
    expectClose(values, expected);
  });
});

describe("where demand and supply do not meet", () => {
  const islands = [0, 0, 1, 2];
  const F = islands.map((a) => islands.map((b) => +(a === b)));
  const input = { demand: [30, 10, 20, 0], supply: [0, 20, 0, 40] };
  const competitive = measureNames.filter((name) => name !== "gravity");

  test.each(competitive)("%s gives 0 and says how much is left out", async (measure) => {
    const { values, warnings } = await measureOn(F, { measure, ...input });
    // Node 3 has no demand but reaches its own supply, which gives it a balancing factor.
    expect([...values].map(Math.sign)).toEqual([1, 1, 0, +(measure === "singly")]);
    expect(warnings.join()).toContain("supply at 1 node (40, or 66.7% of it) has no demand");
    expect(warnings.join()).toContain("demand at 1 node (20, or 33.3% of it) has no supply");
  });

  test.each(competitive)("%s survives having none of either", async (measure) => {
    const none = [0, 0, 0, 0];
    for (const missing of [{ demand: none }, { supply: none }, { demand: none, supply: none }]) {
      const result = await measureOn(F, { measure, rescale: true, ...input, ...missing });
      const numbers = [result, ...result.extras].flatMap(({ values }) => [...values]);
      expect(numbers.concat(result.convergence?.error ?? 0).every(Number.isFinite)).toBe(true);
    }
  });

  test.each([1e-7, -1e-7])("rounding noise of %f is never divided by", async (noise) => {
    const noisy = mapMatrix(F, (f) => f || noise);
    const operator = matrixOperator(noisy, { noise: undefined });
    const { values, warnings } = await computeMeasure(operator, { measure: "2sfca", ...input });
    expectClose(values.slice(0, 2), [0.5, 0.5]);
    expect(warnings.join()).toContain("has no demand in reach");
    expect(warnings.join()).toContain("has no supply in reach");
  });

  test("a tiny catchment counts when the operator has no noise", async () => {
    const remote = { measure: "2sfca", demand: [1e9, 0, 2, 0], supply: [1e6, 0, 1, 0] };
    expectClose((await measureOn(F, remote)).values, [1e-3, 1e-3, 0.5, 0]);
  });

  test("totals that cannot be met give finite factors and a report", async () => {
    const stuck = { measure: "doubly", demand: [900, 90, 10, 0], supply: [500, 400, 100, 0] };
    const { values, extras, convergence, warnings } = await measureOn(F, stuck);
    expect([...values, ...extras[0].values].every(Number.isFinite)).toBe(true);
    expect(convergence.converged).toBe(false);
    expect(convergence.misplaced).toBeCloseTo(0.09, 5);
    expect(convergence.error).toBeCloseTo(0.9, 5);
    expect(warnings.join()).toContain("9% of trips");
  });

  test("a node that reaches no destination is counted", () => {
    const graph = createGraph({
      nodeCount: 3,
      from: [0, 1],
      to: [1, 2],
      cost: [4, 5],
      directed: true,
    });
    const { values, warnings } = nearestCost(graph, { supply: [0, 1, 0] });
    expect([...values]).toEqual([4, 0, Infinity]);
    expect(warnings[0]).toContain("1 of 3");
  });

  test.each([
    { measure: "doubly", supply: [0, 1, 0, 0] },
    { measure: "doubly", tolerance: 1e-9 },
    { measure: "2sfca", demand: undefined },
    { measure: "2sfca", demand: [1, -1, 0, 0] },
    { measure: "bfca", supply: [1, Number.NaN, 0, 0] },
    { measure: "singly", supply: [1] },
    { measure: "3sfca", squaredOperator: undefined },
    { measure: "4sfca" },
  ])("%j is refused", async (options) => {
    await expect(measureOn(F, { ...input, ...options })).rejects.toThrow(InputError);
  });
});

describe("inequality", () => {
  const random = seededRandom(5);
  const values = Array.from({ length: 30 }, () => Math.floor(8 * random()));
  const population = values.map(() => 10 * Math.floor(4 * random()));
  const people = population.flatMap((count, node) => Array(count).fill(node));
  const meanOf = (group) => total(group.map((node) => values[node])) / group.length;

  test("Gini is half the relative mean difference between two people", () => {
    const gaps = people.map((a) => total(people.map((b) => Math.abs(values[a] - values[b]))));
    const expected = total(gaps) / (2 * people.length ** 2 * meanOf(people));
    expect(gini(values, { population }).value).toBeCloseTo(expected, 12);
  });

  test("Palma compares people, splitting a node at the boundary", () => {
    const income = values.map(random);
    const ranked = people.toSorted((a, b) => income[a] - income[b]);
    const tenth = people.length / 10;
    const expected = meanOf(ranked.slice(9 * tenth)) / meanOf(ranked.slice(0, 4 * tenth));
    expect(palma(values, { population, income }).value).toBeCloseTo(expected, 12);
    expect(palma(values, { population, income: values.map(() => 1) }).value).toBeCloseTo(1, 12);
  });

  test("an index that is not defined says why", () => {
    expect(gini([1, 2], { population: [0, 0] })).toMatchObject({
      value: null,
      warnings: [expect.any(String)],
    });
    expect(gini([0, 0], { population: [1, 1] }).value).toBe(0);
    expect(gini([3, Infinity], { population: [1, 7] }).warnings[0]).toContain("population of 7");
    expect(palma([0, 5], { population: [1, 1], income: [1, 2] }).value).toBeNull();
  });
});

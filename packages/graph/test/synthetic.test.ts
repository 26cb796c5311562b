import { describe, expect, test } from "vitest";
import {
  createGraph,
  gridNetwork,
  InputError,
  randomNetwork,
  shortestCosts,
  townNetwork,
  weakComponents,
} from "../src/index.js";

const length = ({ x, y }, a, b) => Math.hypot(x[a] - x[b], y[a] - y[b]);
const total = (values) => values.reduce((a, b) => a + b, 0);

test("costs on a grid are Manhattan distances", () => {
  const grid = gridNetwork({ side: 7, spacing: 250 });
  const expected = grid.x.map((x, node) => Math.abs(x - 500) + Math.abs(grid.y[node] - 250));
  expect(shortestCosts(createGraph(grid), 9)).toEqual(expected);
  expect(gridNetwork({ side: 1 }).from).toHaveLength(0);
});

describe("a random network", () => {
  test("joins exactly the pairs within the radius", () => {
    const network = randomNetwork({ nodeCount: 300, extent: 100_000, seed: 4 });
    const expected = [];
    for (let a = 0; a < 300; a++) {
      for (let b = a + 1; b < 300; b++) if (length(network, a, b) <= 15e3) expected.push([a, b]);
    }
    const found = [...network.from].map((a, edge) => [a, network.to[edge]]);
    expect(found.map(String).sort()).toEqual(expected.map(String).sort());
    for (const [edge, [a, b]] of found.entries()) {
      expect(network.cost[edge]).toBeCloseTo(length(network, a, b), 6);
    }
  });

  test.each([1, 2, 3, 4])("is connected by the shortest links that do it (seed %i)", (seed) => {
    const network = randomNetwork({ nodeCount: 150, extent: 1000, radius: 40, seed });
    expect(weakComponents(createGraph(network)).count).toBe(1);
    // Prim's algorithm over all pairs, with the pairs within the radius free.
    const gap = new Map(Array.from({ length: 150 }, (_, node) => [node, node && Infinity]));
    let least = 0;
    while (gap.size > 0) {
      const [node, cost] = [...gap].reduce((a, b) => (b[1] < a[1] ? b : a));
      gap.delete(node);
      least += cost;
      for (const [other, known] of gap) {
        const direct = length(network, node, other);
        gap.set(other, Math.min(known, direct <= 40 ? 0 : direct));
      }
    }
    expect(total(network.cost.filter((cost) => cost > 40))).toBeCloseTo(least, 6);
  });
});

describe("a town", () => {
  test.each([1, 2, 3, 4, 5])("is connected, and only by its bridges (seed %i)", (seed) => {
    const town = townNetwork({ radius: 1000 + 300 * seed, seed });
    expect(weakComponents(createGraph(town)).count).toBe(1);
    const cost = town.cost.map((open, edge) => (town.bridges.includes(edge) ? Infinity : open));
    const { sizes } = weakComponents(createGraph({ ...town, cost }));
    expect(Math.max(...sizes)).toBeLessThan(0.9 * town.nodeCount);
    expect(town.bridges.length).toBeLessThan(15);
    const speeds = town.cost.map((s, e) => (3.6 * length(town, town.from[e], town.to[e])) / s);
    expect(Math.min(...speeds)).toBeGreaterThan(15);
    expect(Math.max(...speeds)).toBeLessThan(75);
    expect(Math.min(total(town.population), total(town.jobs))).toBeGreaterThan(town.nodeCount);
  });

  test("follows from its seed", () => {
    const town = (seed) => townNetwork({ radius: 1000, seed });
    expect(town(7)).toEqual(town(7));
    expect(town(7).x).not.toEqual(town(8).x);
  });
});

test("impossible sizes are refused", () => {
  expect(() => gridNetwork({ side: 2.5 })).toThrow(InputError);
  expect(() => randomNetwork({ nodeCount: 5, radius: 0 })).toThrow(InputError);
  expect(() => townNetwork({ radius: Number.NaN })).toThrow(InputError);
});

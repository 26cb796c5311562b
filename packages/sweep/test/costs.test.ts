import { createGraph, InputError, seededRandom, shortestCosts } from "@hierx/graph";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { costMatrix, costsFrom, costsTo, createRouter } from "@hierx/sweep";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  edgeList,
  holds,
  isClose,
  range,
  streets,
} from "../../../test/support/graphs.js";
import { copyingScheduler } from "../../parallel/test/schedulers.mjs";
import { denseEdges } from "./support.js";

const scheduler = createWorkerScheduler({ workers: 2 });
afterAll(() => scheduler.close());

function expectCosts(got, wanted, maxCost = Infinity) {
  expect(got).toHaveLength(wanted.length);
  const wrong = wanted.findIndex(
    (cost, i) => !isClose(got[i], cost <= maxCost + 1e-9 ? cost : Infinity, 1e-12),
  );
  expect(wrong, `${got[wrong]} is not ${wanted[wrong]}`).toBe(-1);
}

const dense = fc
  .tuple(fc.nat(), fc.boolean())
  .map(([seed, directed]) => denseEdges(40, seededRandom(seed), directed));

test("one to all, all to one and many to many equal brute force, bounded or not", () =>
  holds(
    [fc.oneof(awkwardEdges(), dense), fc.nat(), fc.constantFrom(undefined, 0, 3, 25.5, 140)],
    async (edges, seed, maxCost) => {
      const random = seededRandom(seed);
      const some = () =>
        range(Math.floor(50 * random() ** 2)).map(() => Math.floor(edges.nodeCount * random()));
      const costs = bruteCosts(edges);
      const router = await createRouter(createGraph(edges));
      const [a, b] = [seed % edges.nodeCount, edges.nodeCount - 1];
      expectCosts(costsFrom(router, a, { maxCost }), costs[a], maxCost);
      expectCosts(
        costsTo(router, [a, b], { maxCost }),
        costs.map((row) => Math.min(row[a], row[b])),
        maxCost,
      );
      const [origins, destinations] = [some(), some()];
      const matrix = await costMatrix(router, { origins, destinations, maxCost });
      expectCosts(
        matrix,
        origins.flatMap((i) => destinations.map((j) => costs[i][j])),
        maxCost,
      );
    },
    150,
  ));

test.each([false, true])(
  "a network contracted in parts keeps its costs, directed: %s",
  async (directed) => {
    const graph = createGraph(streets(85, seededRandom(2), directed));
    const router = await createRouter(graph, { scheduler });
    expect(router).toEqual(await createRouter(graph, { scheduler: copyingScheduler() }));
    const origins = range(graph.nodeCount).filter((node) => node % 7 === 0);
    const destinations = range(graph.nodeCount).filter((node) => node % 11 === 0);
    for (const maxCost of [undefined, 300]) {
      const matrix = await costMatrix(router, { origins, destinations, maxCost, scheduler });
      for (let i = 0; i < origins.length; i += 29) {
        const costs = shortestCosts(graph, origins[i]);
        const row = matrix.subarray(i * destinations.length, (i + 1) * destinations.length);
        expectCosts(
          row,
          destinations.map((node) => costs[node]),
          maxCost,
        );
      }
    }
  },
);

test("a cost that equals the bound is inside it, though its sum rounds above", async () => {
  const router = await createRouter(
    createGraph(
      edgeList(3, [
        [0, 1, 0.1],
        [1, 2, 0.2],
      ]),
    ),
  );
  expect(costsFrom(router, 0, { maxCost: 0.3 })[2]).toBe(0.1 + 0.2);
  expect([
    ...(await costMatrix(router, { origins: [0], destinations: [2], maxCost: 0.3 })),
  ]).toEqual([0.1 + 0.2]);
});

test("bad input is refused by name", async () => {
  const router = await createRouter(createGraph(edgeList(2, [[0, 1, 1]])));
  await expect(createRouter({})).rejects.toThrow(InputError);
  expect(() => costsFrom(router, 2)).toThrow(/nodes run from 0 to 1/);
  expect(() => costsTo(router, 0, { maxCost: -1 })).toThrow(/`maxCost`/);
  await expect(costMatrix(router, { origins: [0] })).rejects.toThrow(/destinations must be a list/);
  const many = new Uint8Array(40_000);
  await expect(costMatrix(router, { origins: many, destinations: many })).rejects.toThrow(
    /26843 origins at a time/,
  );
});

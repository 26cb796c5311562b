import { createGraph, seededRandom } from "@hierx/graph";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  changed,
  edgeList,
  holds,
  isClose,
  range,
  streets,
} from "../../../test/support/graphs.js";
import {
  AS_DESTINATION,
  AS_ORIGIN,
  contract,
  repairContraction,
  withTop,
} from "../src/internal.js";
import { GrowingSearch } from "../src/search/growing.js";

const seeded = (make) =>
  fc.tuple(fc.nat(), fc.boolean()).map(([seed, directed]) => make(seededRandom(seed), directed));
const towns = seeded((random, directed) => streets(9, random, directed));
/** A core too dense to contract, with a tail of nodes that are not. */
const cores = seeded((random, directed) => {
  const dense = range(400).map((i) => [i % 30, Math.floor(30 * random()), 1 + 20 * random()]);
  const tail = range(80).map((i) => [30 + (i >> 1), Math.floor(random() * (30 + (i >> 1))), 3]);
  return edgeList(
    70,
    [...dense, ...tail.map(([a, b, c], i) => (i % 2 ? [a, b, c] : [b, a, c]))],
    directed,
  );
});

describe("a repair", () => {
  test("can be searched without a copy, and exposes an end of every pair whose cost changes", () =>
    holds(
      [fc.oneof(awkwardEdges(), towns, cores), fc.nat()],
      async (start, seed) => {
        const random = seededRandom(seed);
        let [edges, was] = [start, bruteCosts(start)];
        let { contraction } = contract(createGraph(edges));
        for (let step = 0; step < 4; step++) {
          const before = createGraph(edges);
          do edges = changed(edges, random);
          while (random() < 0.4);
          const after = createGraph(edges);
          const { top, exposure } = repairContraction(contraction, { before, after });
          const search = new GrowingSearch(contraction, top);
          const is = bruteCosts(edges);
          for (const from of range(before.nodeCount)) {
            search.start([from], Infinity);
            for (const to of range(before.nodeCount)) {
              const at = search.find(to);
              if (!isClose(search.costs[at], is[from][to], 1e-12)) expect.fail(`${from} to ${to}`);
              const isExposed = exposure[from] & AS_ORIGIN || exposure[to] & AS_DESTINATION;
              if (!isExposed && !isClose(was[from][to], is[from][to], 1e-12))
                expect.fail(`${from} to ${to} changes unseen`);
            }
          }
          [contraction, was] = [withTop(contraction, top), is];
        }
      },
      120,
    ));

  test.each([false, true])("of most streets exposes few nodes, directed: %s", (directed) => {
    const edges = streets(50, seededRandom(4), directed);
    const before = createGraph(edges);
    const { contraction } = contract(before);
    const shares = range(31).map((i) => {
      const [a, b] = [edges.from[101 * i], edges.to[101 * i]];
      const isStreet = (edge) =>
        edges.from[edge] + edges.to[edge] === a + b && [a, b].includes(edges.to[edge]);
      const cost = edges.cost.map((each, edge) => (isStreet(edge) ? Infinity : each));
      const after = createGraph({ ...edges, cost });
      const { exposure } = repairContraction(contraction, { before, after });
      return exposure.filter(Boolean).length / exposure.length;
    });
    expect(shares.filter((share) => share < 0.1).length).toBeGreaterThan(10);
  });
});

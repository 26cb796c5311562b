import { createGraph, seededRandom } from "@hierx/graph";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCostsFrom,
  edgeList,
  holds,
  isClose,
  range,
  streets,
} from "../../../test/support/graphs.js";
import { contract, reopen, repairContraction, withTop } from "../src/internal.js";
import { createLaneSearch } from "../src/search/lane-search.js";
import { PlainSearch } from "../src/search/plain.js";

describe.each([
  ["SIMD", createLaneSearch],
  ["plain", (contraction) => new PlainSearch(contraction)],
])("the %s search on a contraction", (_, create) => {
  function expectExact(edges, contraction, bound = Infinity) {
    const search = create(contraction);
    const { nodeToPlace } = contraction;
    for (const stride of [1, 11]) {
      const sources = range(8).map((lane) => (lane * stride * 3) % edges.nodeCount);
      search.start(
        sources.map((node) => nodeToPlace[node]),
        bound,
        stride > 1,
      );
      const wrong = sources.flatMap((source, lane) =>
        bruteCostsFrom(edges, source).filter((wanted, node) => {
          const at = search.find(nodeToPlace[node]);
          const got = search.costs[at + lane];
          const costs = [...search.costs.subarray(at, at + 8)].map(Math.fround);
          const [finite, nearest] = [costs.filter(Number.isFinite), Math.min(...costs)];
          const summary = [nearest, Math.max(0, ...finite), finite.length, costs.indexOf(nearest)];
          if (lane === 0)
            expect([...search.survey(nodeToPlace[node])]).toEqual([...costs, ...summary]);
          return wanted <= bound ? !isClose(got, wanted, 1e-12) : got <= bound;
        }),
      );
      expect(wrong).toEqual([]);
    }
  }

  test("is exact within its bound, also with nodes back in the core", () =>
    holds([awkwardEdges(), fc.constantFrom(7.05, 40.05, Infinity)], async (edges, bound) => {
      const { contraction } = contract(createGraph(edges));
      expectExact(edges, contraction, bound);
      expectExact(edges, reopen(contraction, [edges.nodeCount - 1, edges.nodeCount >> 1]), bound);
    }));

  test("is exact on a graph too dense to contract", () => {
    const random = seededRandom(1);
    const list = range(4000).map((i) => [i % 120, Math.floor(120 * random()), 1 + random()]);
    const edges = edgeList(120, list, true);
    const { contraction } = contract(createGraph(edges));
    expect(contraction.core.includes(1)).toBe(true);
    expectExact(edges, contraction);
  });

  test("stays exact through a run of repairs", () =>
    holds(
      [fc.nat(), fc.boolean()],
      async (seed, directed) => {
        const random = seededRandom(seed);
        let edges = streets(12, random, directed);
        let before = createGraph(edges);
        let { contraction } = contract(before);
        for (let step = 0; step < 4; step++) {
          edges = structuredClone(edges);
          const edge = Math.floor(random() * edges.from.length);
          edges.cost[edge] = [0, 3, 90, Infinity][Math.floor(4 * random())];
          if (random() < 0.3) {
            edges.from.push(edges.to[edge], edges.nodeCount);
            edges.to.push(edges.nodeCount++, Math.floor(random() * 144));
            edges.cost.push(2, 5);
          }
          const after = createGraph(edges);
          contraction = withTop(contraction, repairContraction(contraction, { before, after }).top);
          before = after;
          expectExact(edges, contraction);
        }
      },
      25,
    ));
});

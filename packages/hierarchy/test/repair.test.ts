import { createGraph, seededRandom, strongComponents } from "@hierx/graph";
import {
  AS_DESTINATION,
  AS_ORIGIN,
  contract,
  repairContraction,
  withTop,
} from "@hierx/graph/internal";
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
import { GrowingSearch } from "../src/search/growing.js";
import { findPockets } from "../src/update/pockets.js";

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

describe("pockets", () => {
  const labelsOf = (edges) => strongComponents(createGraph(edges)).labels;
  function close(edges, isClosed) {
    const cost = edges.cost.map((each, edge) => (isClosed(edge) ? Infinity : each));
    const [before, graph] = [edges, { ...edges, cost }].map(createGraph);
    const { changes } = repairContraction(contract(before).contraction, { before, after: graph });
    return {
      after: { ...edges, cost },
      graph,
      closed: changes.filter(({ is }) => is === Infinity),
    };
  }

  test("are the nodes outside the largest part of their component, whenever they can tell", async () => {
    let nonEmpty = 0;
    await holds(
      [fc.oneof(awkwardEdges(), towns), fc.nat()],
      async (edges, seed) => {
        const random = seededRandom(seed);
        const centre = Math.floor(random() * edges.nodeCount);
        const isNear = (edge) => edges.from[edge] === centre || edges.to[edge] === centre;
        const { after, graph, closed } = close(
          edges,
          (edge) => random() < (isNear(edge) ? 0.7 : 0.03),
        );
        const component = labelsOf(edges);
        const pockets = findPockets(graph, component, closed);
        if (!pockets) return;
        nonEmpty += Number(pockets.size > 0);
        const costs = bruteCosts(after);
        const nodes = range(edges.nodeCount);
        const isInBulk = (node) => {
          const fellows = nodes.filter((other) => component[other] === component[node]);
          const kept = fellows.filter(
            (other) => costs[node][other] + costs[other][node] < Infinity,
          );
          return 2 * kept.length > fellows.length;
        };
        expect([...pockets].sort()).toEqual(nodes.filter((node) => !isInBulk(node)).sort());
      },
      400,
    );
    expect(nonEmpty).toBeGreaterThan(20);
  });

  test("are not guessed at where the way round leads over an island that was joined since", () => {
    const line = range(5).map((node) => [node, node + 1, 1]);
    const component = labelsOf(edgeList(7, line));
    const joined = edgeList(7, [...line, [0, 6, 1], [6, 3, 1]]);
    for (const edge of [0, 5]) {
      const { graph, closed } = close(joined, (each) => each === edge);
      expect(findPockets(graph, component, closed)).toBeUndefined();
    }
  });
});

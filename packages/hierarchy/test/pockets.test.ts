import { createGraph, seededRandom, strongComponents } from "@hierx/graph";
import { differences } from "@hierx/graph/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  edgeList,
  holds,
  range,
  streets,
} from "../../../test/support/graphs.js";
import { findPockets } from "../src/update/pockets.js";

const towns = fc
  .tuple(fc.nat(), fc.boolean())
  .map(([seed, directed]) => streets(9, seededRandom(seed), directed));

describe("pockets", () => {
  const labelsOf = (edges) => strongComponents(createGraph(edges)).labels;
  function close(edges, isClosed) {
    const cost = edges.cost.map((each, edge) => (isClosed(edge) ? Infinity : each));
    const [before, graph] = [edges, { ...edges, cost }].map(createGraph);
    const changes = differences(before, graph);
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

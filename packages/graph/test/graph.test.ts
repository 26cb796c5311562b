import fc from "fast-check";
import { expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  edgeList,
  holds,
  isClose,
  range,
} from "../../../test/support/graphs.js";
import {
  createGraph,
  Dijkstra,
  InputError,
  renumberForLocality,
  reverseGraph,
  shortestCosts,
  strongComponents,
  weakComponents,
} from "../src/index.js";

test("one search object finds the brute-force costs from every source, in order and within a bound", () =>
  holds([awkwardEdges(), fc.nat(60)], async (edges, limit) => {
    const bound = limit + 0.05;
    const search = new Dijkstra(createGraph(edges));
    for (const [source, wanted] of bruteCosts(edges).entries()) {
      const settled = [];
      search.start(source);
      for (let node = search.next(bound); node >= 0; node = search.next(bound)) settled.push(node);
      const costs = settled.map((node) => search.costs[node]);
      expect(costs).toEqual(wanted.filter((cost) => cost <= bound).sort((a, b) => a - b));
      expect(costs).toEqual(settled.map((node) => wanted[node]));
    }
  }));

test("the reversed graph has the transposed costs", () =>
  holds([awkwardEdges()], async (edges) => {
    const costs = shortestCosts(reverseGraph(createGraph(edges)), 0);
    expect(bruteCosts(edges).every((row, node) => isClose(costs[node], row[0]))).toBe(true);
  }));

test("components are the nodes that reach each other, or would without one-way rules", () =>
  holds([awkwardEdges()], async (edges) => {
    const graph = createGraph(edges);
    for (const [{ labels, sizes }, costs] of [
      [strongComponents(graph), bruteCosts(edges)],
      [weakComponents(graph), bruteCosts({ ...edges, directed: false })],
    ]) {
      for (const a of range(edges.nodeCount)) {
        const together = range(edges.nodeCount).filter((b) => costs[a][b] + costs[b][a] < Infinity);
        expect(range(edges.nodeCount).filter((b) => labels[b] === labels[a])).toEqual(together);
        expect(sizes[labels[a]]).toBe(together.length);
      }
    }
  }));

test("renumbering keeps every cost, with or without coordinates", () =>
  holds([awkwardEdges(), fc.boolean()], async (edges, located) => {
    const x = range(edges.nodeCount).map((node) => (node * 7) % 5);
    const options = located ? { coordinates: { x, y: x.map(() => 3) } } : {};
    const { graph, oldToNew, newToOld } = renumberForLocality(createGraph(edges), options);
    const costs = shortestCosts(graph, oldToNew[0]);
    expect(Array.from(oldToNew, (node) => costs[node])).toEqual(bruteCosts(edges)[0]);
    expect(Array.from(oldToNew, (node) => newToOld[node])).toEqual(range(edges.nodeCount));
  }));

test("renumbering brings the neighbours on a scrambled road together", () => {
  const stops = range(5000).map((i) => (i * 1543) % 5000);
  const road = createGraph(
    edgeList(
      5000,
      stops.slice(1).map((node, i) => [stops[i], node, 1]),
    ),
  );
  const x = range(5000).map((node) => stops.indexOf(node));
  for (const options of [{}, { coordinates: { x, y: x } }]) {
    const { oldToNew } = renumberForLocality(road, options);
    const near = stops
      .slice(1)
      .filter((node, i) => Math.abs(oldToNew[node] - oldToNew[stops[i]]) < 8);
    expect(near.length).toBeGreaterThan(4900);
  }
});

test.each([[[0, 1, -1]], [[0, 1, Number.NaN]], [[0, 1, "3"]], [[0, 2, 1]], [[0.5, 1, 1]]])(
  "the edge %j is refused",
  (edge) => expect(() => createGraph(edgeList(2, [edge]))).toThrow(InputError),
);

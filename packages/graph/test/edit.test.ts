import fc from "fast-check";
import { expect, test } from "vitest";
import { awkwardEdges, changed, holds, streets } from "../../../test/support/graphs.js";
import { differences } from "../src/differences.js";
import { editGraph } from "../src/edit.js";
import { createGraph, seededRandom } from "../src/index.js";

const towns = fc
  .tuple(fc.nat(), fc.boolean())
  .map(([seed, directed]) => streets(25, seededRandom(seed), directed));

/** Two edge lists a few changes apart. Some have costs back, and in some an edge is moved. */
const pairs = fc.tuple(fc.oneof(awkwardEdges(), towns), fc.nat()).map(([before, seed]) => {
  const random = seededRandom(seed);
  let after = changed(before, random);
  while (random() < 0.7) after = changed(after, random);
  if (random() < 0.3) after.to[0] = Math.floor(random() * after.nodeCount);
  if (!before.directed || random() < 0.5) return [before, after];
  const withCostsBack = (edges) => ({
    ...edges,
    reverseCost: edges.cost.map((cost, edge) => (edge % 3 ? cost + 1 : Infinity)),
  });
  return [random() < 0.2 ? before : withCostsBack(before), withCostsBack(after)];
});

test("an edited graph is the graph of the changed edges, and the old one is left as it was", () =>
  holds(
    [pairs],
    async ([before, after]) => {
      const graph = createGraph(before);
      expect(editGraph(graph, before, after)).toEqual(createGraph(after));
      expect(graph).toEqual(createGraph(before));
    },
    200,
  ));

test("an edit of costs alone shares the arcs, and a bad one is refused by its edge", () => {
  const edges = streets(5, seededRandom(1));
  const graph = createGraph(edges);
  const withCost = (cost) => editGraph(graph, edges, { ...edges, cost: edges.cost.with(3, cost) });
  expect(withCost(99).head).toBe(graph.head);
  expect(() => withCost(-1)).toThrow("Edge 3 costs -1");
  expect(() => withCost(Number.NaN)).toThrow("Edge 3 costs NaN");
});

function cheapestArcs({ from, to, cost, reverseCost, directed }) {
  const arcs = new Map();
  const offer = (a, b, each = Infinity) => {
    if (a !== b) arcs.set(`${a} ${b}`, Math.min(each, arcs.get(`${a} ${b}`) ?? Infinity));
  };
  for (const edge of from.keys()) {
    offer(from[edge], to[edge], cost[edge]);
    offer(to[edge], from[edge], directed ? reverseCost?.[edge] : cost[edge]);
  }
  return arcs;
}

test("the differences of two graphs are the pairs whose cheapest arc differs", () =>
  holds(
    [pairs],
    async ([before, after]) => {
      const [was, is] = [before, after].map(cheapestArcs);
      const wanted = [...new Set([...was.keys(), ...is.keys()])]
        .map((pair) => [pair, was.get(pair) ?? Infinity, is.get(pair) ?? Infinity])
        .filter(([, old, current]) => old !== current);
      const found = differences(createGraph(before), createGraph(after));
      expect(found.map((arc) => Object.values(arc).join(" ")).sort()).toEqual(
        wanted.map((arc) => arc.join(" ")).sort(),
      );
    },
    200,
  ));

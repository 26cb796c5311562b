import { createGraph, seededRandom, shortestCosts } from "@hierx/graph";
import { edgeList, range } from "../../../test/support/graphs.js";

/** Written out again, so that a fault in the product's own formulas shows. */
export const DECAYS = [
  [{ name: "power", offset: 60, exponent: 2 }, (c) => (c + 60) ** -2],
  [{ name: "power", offset: 0.5, exponent: 1.3 }, (c) => (c + 0.5) ** -1.3],
  [{ name: "exponential", scale: 150 }, (c) => Math.exp(-c / 150)],
  [{ name: "gaussian", sigma: 200 }, (c) => Math.exp(-(c * c) / 80_000)],
  [{ name: "logistic", midpoint: 300, scale: 40 }, (c) => 1 / (1 + Math.exp((c - 300) / 40))],
  [{ name: "step", cutoff: 400 }, (c) => Number(c < 400.01)],
  [{ name: "linear", cutoff: 500 }, (c) => (c < 499.99 ? 1 - c / 500 : 0)],
  [
    { name: "table", costs: [0, 200, 200, 450], weights: [1, 1, 0.5, 0.25] },
    (c) => (c < 200.01 ? 1 : c < 450.01 ? 0.5 - (c - 200) / 1000 : 0),
  ],
  [(c) => 1 / (1 + (c / 100) ** 3), (c) => 1 / (1 + (c / 100) ** 3)],
].map(([decay, f]) => ({ decay, f, label: JSON.stringify(decay) ?? "a function" }));

/** Random links between all, which hardly contract, with tails that do. */
export function denseEdges(coreCount, random, directed) {
  const pick = (count) => Math.floor(count * random());
  const cost = () => Math.round(300 + 900 * random()) / 10;
  const core = range(15 * coreCount).map((i) => [i % coreCount, pick(coreCount), cost()]);
  const tails = range(coreCount).flatMap((i) => {
    const link = [coreCount + i, pick(coreCount + i), cost()];
    return [link, [link[1], link[0], link[2]]];
  });
  return edgeList(2 * coreCount, [...core, ...tails], directed);
}

export function masses(nodeCount, seed, share = 0.7) {
  const random = seededRandom(seed);
  return new Float64Array(nodeCount).map(() => (random() < share ? Math.exp(2 * random()) : 0));
}

/** A graph, and plain Dijkstra's sums at every `step`th node. */
export function withOracle(edges, step) {
  const graph = createGraph(edges);
  const sample = range(edges.nodeCount).filter((node) => node % step === 0);
  const rows = sample.map((node) => shortestCosts(graph, node));
  return {
    graph,
    all: new Uint8Array(edges.nodeCount).fill(1),
    at: (field) => sample.map((node) => field[node]),
    sums: (f, x, selfInteraction = true) =>
      rows.map((costs, i) =>
        costs.reduce((sum, cost, j) => {
          const counts = x[j] !== 0 && cost < Infinity && (selfInteraction || j !== sample[i]);
          return counts ? sum + f(cost) * x[j] : sum;
        }, 0),
      ),
  };
}

import fc from "fast-check";

/** Small edge lists with islands, zero costs, loops, parallel edges, or just one node. */
export const awkwardEdges = (maxNodes = 40) =>
  fc.integer({ min: 1, max: maxNodes }).chain((nodeCount) => {
    const node = fc.nat(nodeCount - 1);
    const cost = fc.oneof(
      fc.nat(3),
      fc.nat(400).map((tenths) => tenths / 10),
    );
    const edges = fc.array(fc.tuple(node, node, cost), {
      maxLength: 2 * nodeCount + 3,
      size: "max",
    });
    return fc
      .tuple(edges, fc.boolean())
      .map(([list, directed]) => edgeList(nodeCount, list, directed));
  });

export const edgeList = (nodeCount, list, directed = false) => ({
  nodeCount,
  directed,
  from: list.map((edge) => edge[0]),
  to: list.map((edge) => edge[1]),
  cost: list.map((edge) => edge[2]),
});

/** A grid with uneven costs and missing streets; when directed, with one-way streets too. */
export function streets(side, random, directed = false) {
  const list = [];
  for (let node = 0; node < side * side; node++) {
    for (const other of [(node + 1) % side ? node + 1 : -1, node + side]) {
      if (other < 0 || other >= side * side || random() < 0.15) continue;
      const cost = Math.round(50 + 250 * random()) / 10;
      const way = directed ? random() : 0;
      if (way < 0.9) list.push([node, other, cost]);
      if (way > 0.1) list.push([other, node, cost]);
    }
  }
  return edgeList(side * side, list, directed);
}

/** Bellman and Ford on the edge list, which shares nothing with the code under test. */
export function bruteCostsFrom({ nodeCount, from, to, cost, directed }, source) {
  const costs = new Array(nodeCount).fill(Infinity);
  costs[source] = 0;
  for (let changed = true; changed; ) {
    changed = false;
    const relax = (a, b, length) => {
      if (!(costs[a] + length < costs[b])) return;
      costs[b] = costs[a] + length;
      changed = true;
    };
    for (let edge = 0; edge < from.length; edge++) {
      relax(from[edge], to[edge], cost[edge]);
      if (!directed) relax(to[edge], from[edge], cost[edge]);
    }
  }
  return costs;
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);

export const bruteCosts = (edges) =>
  range(edges.nodeCount).map((node) => bruteCostsFrom(edges, node));

export const weightOf = (f, cost) => (cost < Infinity ? f(cost) : 0);

export const dot = (a, b) => Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);

export function relativeError(got, wanted) {
  const difference = Array.from(got, (value, i) => value - wanted[i]);
  return Math.sqrt(dot(difference, difference) / (dot(wanted, wanted) || 1));
}

export const isClose = (got, wanted, tolerance = 1e-6) =>
  got === wanted || Math.abs(got - wanted) <= tolerance * Math.max(1, Math.min(wanted, 1e300));

/** A seeded property test. */
export const holds = (arbitraries, property, numRuns = 60) =>
  fc.assert(fc.asyncProperty(...arbitraries, property), { seed: 20, numRuns });

/** Sets, closes or adds a link, the last sometimes by way of a new node. */
export function changed(original, random, { adds = true } = {}) {
  const edges = structuredClone(original);
  const pick = (count) => Math.floor(random() * count);
  if (adds && (random() < 0.3 || edges.from.length === 0)) {
    const stops = [pick(edges.nodeCount), pick(edges.nodeCount)];
    if (random() < 0.4) stops.splice(1, 0, edges.nodeCount++);
    edges.from.push(...stops.slice(0, -1));
    edges.to.push(...stops.slice(1));
    edges.cost.push(...stops.slice(1).map(() => pick(30)));
  } else edges.cost[pick(edges.from.length)] = [0, 2.5, 80, 900, Infinity, Infinity][pick(6)];
  return edges;
}

// Small networks, and answers for them by brute force that shares no code with the product.

function random(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** A lattice 100 m apart with uneven costs, text ids, and when directed some one-way streets. */
export function lattice({ side, directed = false, seed = 12345 }) {
  const next = random(seed);
  const nodeCount = side * side;
  const perNode = (value) => Float64Array.from({ length: nodeCount }, (_, node) => value(node));
  const links = [];
  for (let node = 0; node < nodeCount; node++) {
    if (node % side < side - 1) links.push([node, node + 1]);
    if (node + side < nodeCount) links.push([node, node + side]);
  }
  const seconds = () => Math.round(10 + 30 * next());
  return {
    nodeCount,
    directed,
    costUnit: "seconds",
    ids: Array.from({ length: nodeCount }, (_, node) => `n${node}`),
    coordinates: {
      kind: "plane",
      x: perNode((node) => 1000 + 100 * (node % side)),
      y: perNode((node) => 1000 + 100 * Math.floor(node / side)),
    },
    columns: [
      { name: "people", values: perNode(() => Math.round(1 + 50 * next())) },
      { name: "jobs", values: perNode(() => (next() < 0.2 ? Math.round(1 + 200 * next()) : 0)) },
      { name: "zone", values: perNode((node) => (node % 3 === 0 ? 1 : 0)) },
    ],
    edges: {
      from: Uint32Array.from(links, ([from]) => from),
      to: Uint32Array.from(links, ([, to]) => to),
      cost: Float64Array.from(links, seconds),
      reverseCost: directed
        ? Float64Array.from(links, () => (next() < 0.15 ? Infinity : 2 * seconds()))
        : undefined,
    },
  };
}

export const fixtureNetwork = () => lattice({ side: 6, directed: true });

export const column = (network, name) => network.columns.find((each) => each.name === name).values;

/** Floyd and Warshall's costs between all nodes. */
export function allCosts({ nodeCount, directed, edges }) {
  const costs = Array.from({ length: nodeCount }, (_, from) =>
    Float64Array.from({ length: nodeCount }, (_, to) => (from === to ? 0 : Infinity)),
  );
  edges.from.forEach((from, edge) => {
    const to = edges.to[edge];
    const back = directed ? (edges.reverseCost?.[edge] ?? Infinity) : edges.cost[edge];
    costs[from][to] = Math.min(costs[from][to], edges.cost[edge]);
    costs[to][from] = Math.min(costs[to][from], back);
  });
  for (const [via, onward] of costs.entries()) {
    for (const row of costs) {
      for (let to = 0; to < nodeCount; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
    }
  }
  return costs;
}

export const transposed = (costs) => costs.map((row, from) => row.map((_, to) => costs[to][from]));

export const gravity = (costs, decay, activity) =>
  Float64Array.from(costs, (row) =>
    row.reduce((sum, cost, to) => (cost < Infinity ? sum + decay(cost) * activity[to] : sum), 0),
  );

export function relativeError(values, exact) {
  const norm = (list) => Math.hypot(...list);
  return norm(exact.map((value, node) => values[node] - value)) / norm(exact);
}

export const POWER = "power:offset=300,exponent=2";
export const power = (cost) => (cost + 300) ** -2;

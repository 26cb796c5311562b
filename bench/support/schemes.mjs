// Finds typical schemes on any network, as lists of changes for applyChanges.
import {
  Dijkstra,
  seededRandom,
  shortestCosts,
  strongComponents,
} from "../../packages/graph/dist/index.js";

/** How many trips from a few random origins use each edge, and the last such tree's parents. */
function traffic({ edges, nodeCount, directed }, graph, origins) {
  const { from, to, cost } = edges;
  const back = directed ? edges.reverseCost : cost;
  const trips = new Float64Array(from.length);
  const search = new Dijkstra(graph);
  const parentEdge = new Int32Array(nodeCount);
  const across = (edge, node) => (from[edge] === node ? to[edge] : from[edge]);
  for (const origin of origins) {
    const order = [];
    search.start(origin);
    for (let node = search.next(); node >= 0; node = search.next()) order.push(node);
    const { costs } = search;
    parentEdge.fill(-1);
    for (let edge = 0; edge < from.length; edge++) {
      if (cost[edge] > 0 && costs[from[edge]] + cost[edge] === costs[to[edge]])
        parentEdge[to[edge]] = edge;
      if (back?.[edge] > 0 && costs[to[edge]] + back[edge] === costs[from[edge]])
        parentEdge[from[edge]] = edge;
    }
    const behind = new Float64Array(nodeCount).fill(1);
    for (const node of order.reverse()) {
      if (parentEdge[node] < 0) continue;
      trips[parentEdge[node]] += behind[node];
      behind[across(parentEdge[node], node)] += behind[node];
    }
  }
  return { trips, parentEdge, across };
}

export function findSchemes(network, graph) {
  const { edges, ids, coordinates, nodeCount } = network;
  const random = seededRandom(2);
  const { labels, sizes } = strongComponents(graph);
  const inBulk = (node) => sizes[labels[node]] > nodeCount / 2;
  const randomNode = () => {
    const node = Math.floor(random() * nodeCount);
    return inBulk(node) ? node : randomNode();
  };
  const origins = Array.from({ length: 12 }, randomNode);
  const { trips, parentEdge, across } = traffic(network, graph, origins);
  const ends = (edge) => {
    const forward = edges.cost[edge] < Infinity;
    const [from, to] = forward ? [edges.from, edges.to] : [edges.to, edges.from];
    return { from: ids[from[edge]], to: ids[to[edge]] };
  };
  const costOf = (edge) => Math.min(edges.cost[edge], edges.reverseCost?.[edge] ?? Infinity);
  const closed = (edge) => [{ action: "close", ...ends(edge) }];
  const byTraffic = Uint32Array.from(trips.keys()).sort((a, b) => trips[a] - trips[b] || a - b);
  const atRank = (share) => byTraffic[Math.floor(share * (byTraffic.length - 1))];

  // The cost of getting round an edge, less its own.
  const detour = (edge) => {
    const { from, to } = edges;
    const cost = graph.cost.slice();
    for (const [a, b] of [
      [from[edge], to[edge]],
      [to[edge], from[edge]],
    ]) {
      for (let arc = graph.firstArc[a]; arc < graph.firstArc[a + 1]; arc++) {
        if (graph.head[arc] === b) cost[arc] = Infinity;
      }
    }
    const [a, b] = edges.cost[edge] < Infinity ? [from[edge], to[edge]] : [to[edge], from[edge]];
    const search = new Dijkstra({ ...graph, cost });
    search.start(a);
    for (let node = search.next(); node >= 0 && node !== b; ) node = search.next();
    return search.costs[b] - costOf(edge);
  };
  const candidates = (low, step) =>
    Array.from({ length: 24 }, (_, i) => atRank(low - i * step)).map((edge) => ({
      edge,
      detour: detour(edge),
    }));
  const streets = candidates(0.7, 0.002);
  const bridges = candidates(1, 0.0001).filter(({ detour }) => detour < Infinity);
  const bridge = bridges.sort((a, b) => b.detour * trips[b.edge] - a.detour * trips[a.edge])[0]
    .edge;

  const corridor = [];
  for (let node = randomNode(); parentEdge[node] >= 0; node = across(parentEdge[node], node)) {
    corridor.push(parentEdge[node]);
  }
  const middle = corridor.slice(corridor.length >> 2, (corridor.length >> 2) + 40);

  // Of the nodes nearest as the crow flies, the one that takes longest to reach.
  const start = randomNode();
  const costs = shortestCosts(graph, start);
  const { x, y } = coordinates;
  const apart = x.map((_, node) => Math.hypot(x[node] - x[start], y[node] - y[start]));
  const radius = apart.toSorted()[300];
  const near = [...apart.keys()].filter((node) => apart[node] <= radius && inBulk(node));
  const end = near.reduce((a, b) => (costs[b] > costs[a] ? b : a));
  const link = { action: "add", cost: costs[end] / 5 };

  const through = streets
    .filter(({ detour }) => detour > 0 && detour < Infinity)
    .sort((a, b) => a.detour - b.detour);
  const deadEnd = streets.find(({ detour }) => detour === Infinity);
  const named = {
    "closed street, short way round": closed(through[through.length >> 2].edge),
    "closed street, long way round": closed(through.at(-1).edge),
    ...(deadEnd && { "closed dead end": closed(deadEnd.edge) }),
    "closed main link": closed(bridge),
    "faster corridor": middle.map((edge) => ({
      action: "set",
      ...ends(edge),
      cost: costOf(edge) / 2,
    })),
    "new link": [
      { ...link, from: ids[start], to: ids[end] },
      ...(network.directed ? [{ ...link, from: ids[end], to: ids[start] }] : []),
    ],
  };
  // Links from the quietest to the busiest, each slowed to a fifth.
  const slowed = Array.from({ length: 16 }, (_, i) => atRank(1 - 0.45 ** i)).map((edge) => [
    { action: "set", ...ends(edge), cost: 5 * costOf(edge) },
  ]);
  return { named, byTraffic: slowed };
}

import { seededRandom } from "@hierx/graph";

export const DEGREE = 111_195.08;

/** A network from `[x, y]` nodes and `[from, to, cost, { back, bends, way, noSnap }]` edges. */
export function streets(nodes, edges, { kind = "plane", directed = false, ...rest } = {}) {
  const extras = edges.map((edge) => edge[3] ?? {});
  const any = (field) => extras.some((extra) => field in extra);
  const bends = extras.flatMap((extra) => extra.bends ?? []);
  let points = 0;
  const axis = (list, index) => Float64Array.from(list, (at) => at[index]);
  return {
    nodeCount: nodes.length,
    directed,
    costUnit: "seconds",
    ids: Float64Array.from(nodes.keys()),
    coordinates: { kind, x: axis(nodes, 0), y: axis(nodes, 1) },
    columns: [],
    edges: {
      from: Uint32Array.from(edges, (edge) => edge[0]),
      to: Uint32Array.from(edges, (edge) => edge[1]),
      cost: axis(edges, 2),
      ...(any("back") && { reverseCost: Float64Array.from(extras, (e) => e.back ?? Infinity) }),
      ...(any("way") && { wayIds: Float64Array.from(extras, (e) => e.way ?? 0) }),
      ...(any("noSnap") && { noSnap: Uint8Array.from(extras, (e) => e.noSnap ?? 0) }),
      ...(any("bends") && {
        geometry: {
          first: Uint32Array.of(0, ...extras.map((e) => (points += e.bends?.length ?? 0))),
          x: axis(bends, 0),
          y: axis(bends, 1),
        },
      }),
    },
    ...rest,
  };
}

/** The nodes and edges of a square grid, node `row * side + column`, each edge costing 10. */
export function grid(side, spacing, [west, south] = [0, 0]) {
  const nodes = [];
  const edges = [];
  for (let node = 0; node < side * side; node++) {
    nodes.push([west + (node % side) * spacing, south + Math.floor(node / side) * spacing]);
    if (node % side > 0) edges.push([node - 1, node, 10]);
    if (node >= side) edges.push([node - side, node, 10]);
  }
  return [nodes, edges];
}

/** A grid with winding streets, a loop, a parallel edge and, if directed, some one-way streets. */
export function windingTown(seed, { side = 5, spacing = 100, corner, ...options } = {}) {
  const random = seededRandom(seed);
  const [nodes, straight] = grid(side, spacing, corner);
  const wrap = (x) => (options.kind === "lonlat" && x > 180 ? x - 360 : x);
  const edges = [...straight, [0, 1], [side + 1, side + 1]].map(([from, to], edge) => {
    const count = from === to ? 3 : Math.floor(random() * 20);
    const bends = Array.from({ length: count }, (_, i) => {
      const [x, y] = nodes[from].map(
        (start, k) =>
          start +
          ((nodes[to][k] - start) * (i + 1)) / (count + 1) +
          (random() - 0.5) * spacing * 0.3,
      );
      return [wrap(x), y];
    });
    const back = edge % 7 === 3 ? Infinity : 5 + random() * 20;
    return [from, to, 5 + random() * 20, { bends, noSnap: 0, ...(options.directed && { back }) }];
  });
  return streets(
    nodes.map(([x, y]) => [wrap(x), y]),
    edges,
    options,
  );
}

/** The points of an edge, ends included. */
export function pathOf({ coordinates: { x, y }, edges: { from, to, geometry } }, edge) {
  const path = [[x[from[edge]], y[from[edge]]]];
  for (let at = geometry?.first[edge]; at < geometry?.first[edge + 1]; at++) {
    path.push([geometry.x[at], geometry.y[at]]);
  }
  return [...path, [x[to[edge]], y[to[edge]]]];
}

/** Every shortest cost, by Floyd and Warshall. */
export function allCosts({ nodeCount, directed, edges }) {
  const costs = Array.from({ length: nodeCount }, (_, a) =>
    Array.from({ length: nodeCount }, (_, b) => (a === b ? 0 : Infinity)),
  );
  edges.from.forEach((a, edge) => {
    const b = edges.to[edge];
    const back = directed ? (edges.reverseCost?.[edge] ?? Infinity) : edges.cost[edge];
    costs[a][b] = Math.min(costs[a][b], edges.cost[edge]);
    costs[b][a] = Math.min(costs[b][a], back);
  });
  for (let via = 0; via < nodeCount; via++) {
    for (const row of costs) {
      for (let b = 0; b < nodeCount; b++) row[b] = Math.min(row[b], row[via] + costs[via][b]);
    }
  }
  return costs;
}

export const total = (values) => [...values].reduce((a, b) => a + b, 0);

// The network and the calls of the models that release 0.1.0 saved in ../fixtures/0.1.0.
import { lattice } from "./networks.mjs";

const SIDE = 20;

/** Has every optional field of a network. The directed one has text ids, the other numbers. */
export function releasedNetwork(directed) {
  const { nodeCount, ids, coordinates, columns, edges } = lattice({ side: SIDE, directed });
  const x = coordinates.x.map((metres) => 11 + metres / 6e4);
  const y = coordinates.y.map((metres) => 57 + metres / 11e4);
  const middles = (values) =>
    Float64Array.from(edges.from, (from, edge) => (values[from] + values[edges.to[edge]]) / 2);
  const first = Uint32Array.from({ length: edges.from.length + 1 }, (_, edge) => edge);
  return {
    nodeCount,
    directed,
    costUnit: "seconds",
    ids: directed ? ids : Float64Array.from(ids, (_, node) => 1000 + node),
    coordinates: { kind: "lonlat", x, y },
    columns,
    edges: {
      ...edges,
      geometry: { first, x: middles(x), y: middles(y) },
      wayIds: Float64Array.from(edges.from, (_, edge) => 5e9 + (edge >> 2)),
      noSnap: Uint8Array.from(edges.from, (_, edge) => Number(edge % 9 === 0)),
    },
    attribution: "© A lattice",
  };
}

/** A shortcut across the network, a long wall, a corner cut off, and a new node. */
export function scheme({ ids }) {
  const close = (from, to) => ({
    action: "close",
    from: ids[from],
    to: ids[to],
    direction: "both",
  });
  const add = (from, to, cost) => ({ action: "add", from, to, cost, direction: "both" });
  return [
    add(ids[42], ids[117], 5),
    ...Array.from({ length: SIDE - 1 }, (_, x) => close(10 * SIDE + x, 11 * SIDE + x)),
    close(0, 1),
    close(0, SIDE),
    { action: "node", id: "9999" },
    add("9999", ids[333], 20),
  ];
}

/** Everything that is compared with what the release gave. `extra` goes into each call. */
export async function answersOf(model, directions, extra = {}) {
  const { ids } = model.network;
  const answers = {};
  for (const direction of directions) {
    const call = { direction, check: 0, ...extra };
    const decay = ["power:offset=60,exponent=2", "step:cutoff=300"];
    const { fields, summary } = await model.access({ ...call, columns: ["people"], decay });
    const changes = [
      { action: "add", from: ids[25], to: ids[290], cost: 30, direction: "both" },
      { action: "close", from: ids[150], to: ids[151], direction: "both" },
    ];
    const result = await model.scenario({ ...call, changes, column: "people", decay: decay[0] });
    await result.model.close();
    if (summary.seconds.build !== undefined) throw new Error("The stored costs were not used.");
    answers[direction] = { power: fields[0].values, step: fields[1].values, after: result.after };
  }
  return answers;
}

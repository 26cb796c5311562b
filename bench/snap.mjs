// Snaps a million points and applies changes, on the network folder given or a generated country.
//   node bench/snap.mjs [NETWORK]
import { seededRandom } from "../packages/graph/dist/index.js";
import {
  applyChanges,
  createSnapper,
  networkGraph,
  readNetwork,
} from "../packages/io/dist/index.js";

const POINTS = 1_000_000;
const random = seededRandom(1);

/** 2.56 M nodes on the globe, with three edges in five of a grid and two bends in each. */
function generatedCountry(side = 1600) {
  const nodeCount = side * side;
  const x = new Float64Array(nodeCount).map((_, v) => -4 + ((v % side) + random() / 2) * 0.003);
  const y = new Float64Array(nodeCount).map(
    (_, v) => 51 + (Math.floor(v / side) + random() / 2) * 0.002,
  );
  const [starts, ends] = [[], []];
  for (let node = side; node < nodeCount; node++) {
    for (const other of node % side > 0 ? [node - 1, node - side] : [node - side]) {
      if (other === node - 1 && random() > 0.2) continue;
      starts.push(other);
      ends.push(node);
    }
  }
  const [from, to] = [Uint32Array.from(starts), Uint32Array.from(ends)];
  const bends = (at) =>
    new Float64Array(2 * from.length).map((_, i) => {
      const [a, b] = [at[from[i >> 1]], at[to[i >> 1]]];
      return a + ((b - a) * (1 + (i & 1))) / 3 + (random() - 0.5) * 0.0004;
    });
  const first = new Uint32Array(from.length + 1).map((_, edge) => 2 * edge);
  const cost = new Float64Array(from.length).fill(20);
  return {
    nodeCount,
    directed: false,
    costUnit: "seconds",
    ids: new Float64Array(nodeCount).map((_, node) => node),
    coordinates: { kind: "lonlat", x, y },
    columns: [],
    edges: { from, to, cost, geometry: { first, x: bends(x), y: bends(y) } },
  };
}

function timed(work) {
  const start = performance.now();
  const result = work();
  return [(performance.now() - start) / 1000, result];
}

const median = (work) => Array.from({ length: 5 }, () => timed(work)[0]).sort((a, b) => a - b)[2];

const path = process.argv[2];
const network = path ? (await readNetwork(path)).network : generatedCountry();
const { coordinates, edges, ids, nodeCount } = network;
const scatter = coordinates.kind === "lonlat" ? 0.003 : 300;
const homes = new Uint32Array(POINTS).map(() => random() * nodeCount);
const [x, y] = [coordinates.x, coordinates.y].map((at) =>
  new Float64Array(homes).map((node) => at[node] + (random() - 0.5) * scatter),
);

const yardstick = median(() => networkGraph(network));
const report = (what, seconds) =>
  console.log(
    `${what.padEnd(44)}${seconds.toFixed(3).padStart(8)} s${(seconds / yardstick).toFixed(2).padStart(8)} x`,
  );
console.log(`${nodeCount} nodes, ${edges.from.length} edges`);
report("Make the routing graph, for comparison", yardstick);

const [indexing, snapper] = timed(() => createSnapper(network));
const [snapping, snapped] = timed(() => snapper.snap(x, y));
report("Find scraps and index the edges", indexing);
report("Snap a million points, in random order", snapping);
report("Both (target: 5 s)", indexing + snapping);
console.log(
  `${snapped.from.filter((node) => node >= 0).length} points were within ${snapper.maxSnap}`,
);

const edge = edges.cost.findIndex((cost, at) => at > edges.from.length / 2 && cost < Infinity);
const [from, to] = [edges.from[edge], edges.to[edge]];
const at = (node, shift = 0) => [coordinates.x[node] + shift, coordinates.y[node] + shift];
const changes = {
  "Close a link": { action: "close", from: ids[from], to: ids[to] },
  "Add a link": { action: "add", from: ids[from], to: ids[0], cost: 1 },
  "Close the link at a point": { action: "close", at: at(from) },
  "Add a drawn line": {
    action: "add",
    line: [at(from, scatter / 5), at(to, -scatter / 5)],
    cost: 1,
  },
};
for (const [what, change] of Object.entries(changes)) {
  report(
    what,
    median(() => applyChanges(network, [change])),
  );
}

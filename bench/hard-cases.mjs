// Where the methods are weak: a lattice, few or lopsided destinations, and an airline network.
//   node bench/hard-cases.mjs ROAD_NETWORK OPENFLIGHTS_FOLDER
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createGraph, gridNetwork, seededRandom, shuffle } from "../packages/graph/dist/index.js";
import { buildHierarchy } from "../packages/hierarchy/dist/index.js";
import { createExactOperator, createOperator } from "../packages/operator/dist/index.js";
import { createWorkerScheduler } from "../packages/parallel/dist/node.js";
import { errorAt, percent, printHeader, printRow, timed } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const scheduler = createWorkerScheduler();
const random = seededRandom(1);

/** Each route takes an hour plus its great circle at 800 km/h; an airport's activity is its routes. */
function airlines(folder) {
  const rows = (file) =>
    readFileSync(join(folder, file), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.match(/(?<=^|,)("(?:[^"]|"")*"|[^,]*)/g));
  const places = new Map(
    rows("airports.dat").map((row) => [
      row[0],
      [row[6], row[7]].map((degrees) => (degrees * Math.PI) / 180),
    ]),
  );
  const routes = rows("routes.dat")
    .map((row) => [row[3], row[5]])
    .filter((ends) => ends.every((id) => places.has(id)));
  const index = new Map([...new Set(routes.flat())].map((id, node) => [id, node]));
  const cost = routes.map((ends) => {
    const [[lat1, lon1], [lat2, lon2]] = ends.map((id) => places.get(id));
    const cosine =
      Math.sin(lat1) * Math.sin(lat2) + Math.cos(lat1) * Math.cos(lat2) * Math.cos(lon1 - lon2);
    return 3600 * (1 + (6371 * Math.acos(Math.min(1, cosine))) / 800);
  });
  const [from, to] = [0, 1].map((end) => routes.map((ends) => index.get(ends[end])));
  const activity = new Float64Array(index.size);
  for (const node of to) activity[node]++;
  return {
    graph: createGraph({ nodeCount: index.size, from, to, cost, directed: true }),
    activity,
  };
}

async function measure(name, { graph, activity }, { offset, cutoff }, variants) {
  const decays = [
    { name: "power", offset, exponent: 2 },
    { name: "step", cutoff },
  ];
  const origins = shuffle([...activity.keys()], seededRandom(2)).slice(0, 300);
  const exact = [];
  for (const decay of decays)
    exact.push(
      await (await createExactOperator(graph, { decay, origins, scheduler })).apply(activity),
    );
  for (const [variant, options] of Object.entries(variants)) {
    const { value: hierarchy, seconds } = await timed(() =>
      buildHierarchy(graph, { ...options, scheduler }),
    );
    const errors = [];
    for (const [i, decay] of decays.entries()) {
      const operator = await createOperator(hierarchy, { decay, scheduler });
      errors.push(errorAt(origins, await operator.apply(activity), exact[i]));
      operator.dispose();
    }
    const entries = Math.round(hierarchy.entries / graph.nodeCount);
    printRow(
      name,
      variant,
      entries,
      `${seconds.toFixed(1)} s`,
      ...[errors[0].rmse, errors[0].p95, errors[1].rmse].map(percent),
    );
  }
}

printHeader(
  "Case",
  "Build",
  "Entries a node",
  "Time",
  "RMSE, power",
  "95th percentile",
  "RMSE, step",
);
const grid = createGraph(gridNetwork({ side: 300, spacing: 20 }));
const even = new Float64Array(grid.nodeCount).map(() => 0.1 + random());
const roadDecays = { offset: 300, cutoff: 600 };
await measure("300 x 300 lattice", { graph: grid, activity: even }, roadDecays, { general: {} });

const { network, graph } = await loadNetwork(process.argv[2]);
const population = columnOf(network, "population");
const ten = Array.from({ length: 10 }, () => Math.floor(random() * graph.nodeCount));
const sparse = population.map((_, node) => Number(ten.includes(node)));
await measure("Ten destinations", { graph, activity: sparse }, roadDecays, {
  general: {},
  "for the activity": { destinations: ten, activity: [sparse] },
  pinned: { pins: ten },
});
const lopsided = population.with(
  ten[0],
  population.reduce((sum, value) => sum + value),
);
await measure("Half on one node", { graph, activity: lopsided }, roadDecays, {
  general: {},
  "for the activity": { activity: [lopsided] },
  pinned: { pins: [ten[0]] },
});

const hubsFirst = {
  priorities: ({ firstArc }) => firstArc.subarray(1).map((end, node) => end - firstArc[node]),
};
const ratios = { origin: 10, destination: 2 };
await measure(
  "Airlines",
  airlines(process.argv[3]),
  { offset: 3600, cutoff: 6 * 3600 },
  {
    general: {},
    "least ratios": { ratios },
    "least ratios, hubs first": { ratios, selector: hubsFirst },
    layered: { method: "layered", baseRadius: 7200 },
    "layered, hubs first": { method: "layered", baseRadius: 7200, selector: hubsFirst },
  },
);

// The error of each accuracy level under four decays, against exact searches from 300 origins.
//   node bench/accuracy.mjs NETWORK[@PROFILE]...
import { seededRandom, shuffle } from "../packages/graph/dist/index.js";
import { buildHierarchy } from "../packages/hierarchy/dist/index.js";
import {
  createExactOperator,
  createOperator,
  parseDecay,
} from "../packages/operator/dist/index.js";
import { createWorkerScheduler } from "../packages/parallel/dist/node.js";
import { errorAt, percent, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const DECAYS = [
  "power:offset=300,exponent=2",
  "power:offset=60,exponent=2",
  "exponential:scale=300",
  "step:cutoff=600",
];
const decays = await Promise.all(DECAYS.map((text) => parseDecay(text)));
const scheduler = createWorkerScheduler();

for (const source of process.argv.slice(2)) {
  const { network, graph } = await loadNetwork(source);
  const activities = ["population", "jobs"].map((name) => columnOf(network, name));
  const origins = shuffle([...activities[0].keys()], seededRandom(1)).slice(0, 300);
  const exact = [];
  for (const decay of decays) {
    exact.push(
      await (await createExactOperator(graph, { decay, origins, scheduler })).applyMany(activities),
    );
  }
  console.log(`\n${source}: ${graph.nodeCount} nodes; RMSE for population / jobs\n`);
  printHeader(
    "Level",
    "Entries a node",
    ...DECAYS,
    "Bias, first decay",
    "95th percentile, first decay",
  );
  for (const accuracy of ["draft", "standard", "precise"]) {
    const hierarchy = await buildHierarchy(graph, { accuracy, scheduler });
    const errors = [];
    for (const [i, decay] of decays.entries()) {
      const operator = await createOperator(hierarchy, { decay, scheduler });
      errors.push(
        (await operator.applyMany(activities)).map((field, k) =>
          errorAt(origins, field, exact[i][k]),
        ),
      );
      operator.dispose();
    }
    const both = (pair, key) => pair.map((error) => percent(error[key])).join(" / ");
    const entries = Math.round(hierarchy.entries / graph.nodeCount);
    printRow(
      accuracy,
      entries,
      ...errors.map((pair) => both(pair, "rmse")),
      both(errors[0], "bias"),
      both(errors[0], "p95"),
    );
  }
}

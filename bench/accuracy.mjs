// The error of each accuracy level under five decays, against plain Dijkstra from 300 origins.
//   node bench/accuracy.mjs [--evaluation exact|folded|stored] [--accuracy LEVEL] NETWORK[@PROFILE]...
// With `stored`, the costs are built with no knowledge of the activity.
import { parseArgs } from "node:util";
import { openModel } from "../packages/model/dist/index.js";
import { DECAYS, plainSums, sampleOf } from "./support/exact.mjs";
import { errorAt, percent, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const { values: options, positionals: sources } = parseArgs({
  allowPositionals: true,
  options: { evaluation: { type: "string" }, accuracy: { type: "string", multiple: true } },
});
const { evaluation, accuracy: levels = ["draft", "standard", "precise"] } = options;

for (const source of sources) {
  const { network, graph } = await loadNetwork(source);
  const columns = ["population", "jobs"];
  const origins = sampleOf(graph, 300);
  const exact = await plainSums(
    graph,
    origins,
    columns.map((name) => columnOf(network, name)),
  );
  console.log(`\n${source}: ${graph.nodeCount} nodes; RMSE for population / jobs\n`);
  printHeader("Level", ...DECAYS);
  for (const accuracy of levels) {
    const model = await openModel(network, { accuracy, evaluation });
    if (evaluation === "stored") await model.build();
    const cells = [];
    for (const [i, decay] of DECAYS.entries()) {
      const errors = [];
      for (const [k, column] of columns.entries()) {
        const { fields, summary } = await model.access({ columns: [column], decay });
        const { rmse } = errorAt(origins, fields[0].values, exact[i][k]);
        errors.push(summary.evaluation === "exact" && rmse < 1e-9 ? "exact" : percent(rmse));
      }
      cells.push(errors.join(" / "));
    }
    printRow(accuracy, ...cells);
    await model.close();
  }
}

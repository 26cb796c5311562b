// The error of a scenario's change field, and of the updated hierarchy beside a fresh one.
//   node bench/changes.mjs NETWORK[@PROFILE]...
import { measureChangeError, measureError } from "../packages/eval/dist/index.js";
import { buildHierarchy, updateHierarchy } from "../packages/hierarchy/dist/index.js";
import { applyChanges, networkGraph } from "../packages/io/dist/index.js";
import { createOperator } from "../packages/operator/dist/index.js";
import { createWorkerScheduler } from "../packages/parallel/dist/node.js";
import { percent, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";
import { findSchemes } from "./support/schemes.mjs";

const scheduler = createWorkerScheduler();
const common = { decay: { name: "power", offset: 300, exponent: 2 }, samples: 200, scheduler };

for (const source of process.argv.slice(2)) {
  const { network, graph } = await loadNetwork(source);
  const activity = columnOf(network, "population");
  const fieldOf = async (hierarchy) => {
    const operator = await createOperator(hierarchy, common);
    return operator.apply(activity).finally(() => operator.dispose());
  };
  const base = await buildHierarchy(graph, { scheduler });
  const before = await fieldOf(base);
  console.log(`\n${source}\n`);
  printHeader(
    "Scheme",
    "Largest change",
    "RMSE of the change",
    "RMSE after",
    "RMSE of a fresh build",
  );
  for (const [name, changes] of Object.entries(findSchemes(network, graph).named)) {
    const changed = networkGraph(applyChanges(network, changes));
    const { hierarchy, report } = await updateHierarchy(base, { graph: changed, scheduler });
    const after = await fieldOf(hierarchy);
    const change = after.map((value, node) => value - before[node]);
    const { rmse } = await measureChangeError({
      ...common,
      change,
      before: { graph, activity },
      after: { graph: changed, activity },
      near: changes.map(({ from }) => network.ids.indexOf(from)),
    });
    const fields = [after, await fieldOf(await buildHierarchy(changed, { scheduler }))];
    const errors = await measureError(changed, {
      ...common,
      fields,
      activities: [activity, activity],
    });
    printRow(
      report.rebuilt ? `${name} (rebuilt)` : name,
      percent(
        change.reduce(
          (most, value, node) => Math.max(most, Math.abs(value / before[node]) || 0),
          0,
        ),
      ),
      ...[rmse, ...errors.map((error) => error.rmse)].map(percent),
    );
  }
}

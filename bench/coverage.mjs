// How often the reported 95% interval holds the true error, over varied approximate runs.
//   node bench/coverage.mjs [--runs 200] [--check N] NETWORK[@PROFILE]...
// The truth is taken at every node, so the networks should be small. --check then keeps the sample
// to the size that a country gets, where the default would take most of their nodes.
import { parseArgs } from "node:util";
import { seededRandom } from "../packages/graph/dist/index.js";
import { openModel } from "../packages/model/dist/index.js";
import { errorAt, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const { values: options, positionals: sources } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "200" }, check: { type: "string" } },
});
const check = options.check && Number(options.check);
const random = seededRandom(1);
const pick = (items) => items[Math.floor(random() * items.length)];
const between = (low, high) => Math.round(low * (high / low) ** random());
const decays = [
  () => `power:offset=${between(60, 600)},exponent=2`,
  () => `exponential:scale=${between(150, 900)}`,
  () => `step:cutoff=${between(300, 1800)}`,
  () => `linear:cutoff=${between(600, 2400)}`,
];
const ways = [
  ["folded", "draft"],
  ["folded", "standard"],
  ["folded", "precise"],
  ["stored", "draft"],
];

const tallies = new Map(ways.map((way) => [way, { runs: 0, held: 0, above: 0, widths: [] }]));
for (const source of sources) {
  const { network } = await loadNetwork(source);
  const models = await Promise.all(
    ways.map(([evaluation, accuracy]) => openModel(network, { evaluation, accuracy })),
  );
  await models.at(-1).build();
  const nodes = [...network.ids.keys()];
  for (let run = 0; run < options.runs / sources.length / ways.length; run++) {
    const share = pick([1, 0.5]);
    const base = columnOf(network, pick(["population", "jobs"]));
    const values = base.map((mass) => (random() < share ? mass * (0.5 + random()) : 0));
    const call = { columns: [{ name: "x", values }], decay: pick(decays)() };
    const exact = (await models[0].access({ ...call, evaluation: "exact", check: 0 })).fields[0];
    for (const [i, model] of models.entries()) {
      const [field] = (await model.access({ ...call, check })).fields;
      const { rmse } = errorAt(nodes, field.values, exact.values);
      const [low, high] = field.error.intervals.rmse;
      const tally = tallies.get(ways[i]);
      tally.runs++;
      tally.held += rmse >= low * (1 - 1e-6) - 1e-12 && rmse <= high * (1 + 1e-6) + 1e-12;
      tally.above += rmse > high * (1 + 1e-6) + 1e-12;
      tally.widths.push(high / (low || high));
    }
  }
  await Promise.all(models.map((model) => model.close()));
}
printHeader("Evaluation", "Runs", "Held", "True error above the interval", "Median of high / low");
for (const [way, { runs, held, above, widths }] of tallies) {
  printRow(way.join(", "), runs, held, above, widths.sort((a, b) => a - b)[runs >> 1].toFixed(2));
}

// Lopsided activities and the measures with a demand, by default and folded, against exact at every node.
//   node bench/measures.mjs NETWORK[@PROFILE]
import { seededRandom } from "../packages/graph/dist/index.js";
import { openModel } from "../packages/model/dist/index.js";
import { errorAt, percent, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const { network } = await loadNetwork(process.argv[2]);
const model = await openModel(network);
const nodes = [...network.ids.keys()];
const jobs = columnOf(network, "jobs");
const random = seededRandom(1);
const anyNode = () => Math.floor(random() * network.nodeCount);
const ten = Array.from({ length: 10 }, anyNode);
const activity = (values) => ({ columns: [{ name: "x", values }] });
const market = (measure) => ({ measure, columns: ["jobs"], demand: "population" });
const [POWER, STEP] = ["power:offset=300,exponent=2", "step:cutoff=600"];

printHeader("Case", "Decay", "Default", "Folded", "Folded, as it reports");
for (const [name, call, decays] of [
  ["Ten destinations", activity(jobs.map((_, node) => Number(ten.includes(node)))), [POWER, STEP]],
  [
    "Half on one node",
    activity(
      jobs.with(
        anyNode(),
        jobs.reduce((a, b) => a + b),
      ),
    ),
    [POWER, STEP],
  ],
  ["2sfca", market("2sfca"), [POWER, STEP]],
  ["singly", market("singly"), [POWER, "linear:cutoff=1200"]],
  ["doubly", { ...market("doubly"), rescale: true }, [POWER]],
]) {
  for (const decay of decays) {
    const run = (evaluation, check) => model.access({ ...call, decay, evaluation, check });
    const chosen = await run(undefined);
    const { evaluation } = chosen.summary;
    const [exact] = (evaluation === "exact" ? chosen : await run("exact", 0)).fields;
    const [folded] = (evaluation === "folded" ? chosen : await run("folded")).fields;
    const { rmse } = errorAt(nodes, folded.values, exact.values);
    const reported = percent(folded.error.rmse) + (folded.error.of ? ", of the last sum" : "");
    printRow(name, decay, evaluation, percent(rmse), reported);
  }
}
await model.close();

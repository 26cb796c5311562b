// The sweep's time for a pair on one core, and whole commands beside those of another build.
//   node bench/sweep.mjs pairs NETWORK...
//   node bench/sweep.mjs commands --beside OTHER/hierx.js [--city NETWORK] [--country NETWORK] [--model FILE.hx]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { createExactOperator, parseDecay } from "../packages/operator/dist/index.js";
import { createRouter } from "../packages/sweep/dist/index.js";
import { runWith } from "./support/command.mjs";
import { percent, printHeader, printRow, timed } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const text = { type: "string" };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { beside: text, city: text, country: text, model: text },
});
const POWER = "power:offset=300,exponent=2";
const short = (value) => Number(value.toPrecision(3));

async function pairs(sources) {
  const decays = [
    "step:cutoff=1e31",
    POWER,
    "exponential:scale=300",
    "power:offset=300,exponent=1.5",
  ];
  printHeader("Network", "Contraction, s", ...decays.map((decay) => `ns a pair, ${decay}`));
  for (const source of sources) {
    const { network, graph } = await loadNetwork(source);
    const { value: router, seconds } = await timed(() => createRouter(graph));
    const origins = router.layout.positionToNode.subarray(0, Math.max(1024, 6e8 / graph.nodeCount));
    const times = [];
    for (const decay of decays) {
      const operator = await createExactOperator(graph, {
        decay: await parseDecay(decay),
        origins,
        router,
      });
      const apply = () => timed(() => operator.apply(columnOf(network, "population")));
      const best = Math.min((await apply()).seconds, (await apply()).seconds);
      times.push(short((1e9 * best) / origins.length / graph.nodeCount));
    }
    printRow(source, short(seconds), ...times);
  }
}

async function commands({ beside, city, country, model }) {
  const scratch = mkdtempSync(join(tmpdir(), "hierx-bench-"));
  const run = async (program, source, flags) => {
    const args = [
      "access",
      source,
      "--column",
      "population",
      ...flags,
      "-o",
      join(scratch, "a.csv"),
    ];
    const { value, seconds } = await timed(() => runWith(program, args));
    return { ...value, wall: seconds };
  };
  const standard = ["--decay", POWER];
  const exactStep = ["--decay", "step:cutoff=600", "--method", "exact"];
  const show = ({ wall, peakBytes, error }) =>
    `${short(wall)} s, ${short(peakBytes / 1e9)} GB, ${error.population.rmse < 1e-9 ? "exact" : percent(error.population.rmse)}`;
  printHeader("Work", "The other build", "This one", "Times as fast", "Its stages");
  for (const [name, source, flags, otherFlags = flags] of [
    ["City, standard", city, standard],
    ["City, exact count", city, exactStep],
    ["City, exact power, beside standard", city, [...standard, "--method", "exact"], standard],
    ["Country, standard", country, standard],
    ["Country, saved model", model, standard],
  ]) {
    if (!source) continue;
    const [other, ours] = [
      await run(beside, source, otherFlags),
      await run(undefined, source, flags),
    ];
    printRow(
      name,
      show(other),
      show(ours),
      short(other.wall / ours.wall),
      JSON.stringify(ours.seconds),
    );
  }
  rmSync(scratch, { recursive: true });
}

await (positionals[0] === "pairs" ? pairs(positionals.slice(1)) : commands(options));

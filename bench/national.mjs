// The stored operator: build, memory, file, weights and apply, as ratios to SciPy's speed on the same machine.
//   node bench/national.mjs [--yardstick PROGRAM] [--quick] NETWORK...
// --quick leaves out the build on one worker and the layered method.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildHierarchy } from "../packages/hierarchy/dist/index.js";
import { writeNetworkFolder } from "../packages/io/dist/index.js";
import { openModel } from "../packages/model/dist/index.js";
import { createOperator } from "../packages/operator/dist/index.js";
import { hierx } from "./support/command.mjs";
import { percent, printHeader, printRow, timed, warmSeconds } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const PAPER_ENTRIES = 720e6;
const decay = { name: "power", offset: 300, exponent: 2 };
const accessing = ["--column", "population", "--decay", "power:offset=300,exponent=2"];
const { values: options, positionals: sources } = parseArgs({
  allowPositionals: true,
  options: {
    yardstick: {
      type: "string",
      default: fileURLToPath(new URL("../../shared/tools/yardstick", import.meta.url)),
    },
    quick: { type: "boolean" },
  },
});

const short = (value) => Number(value.toPrecision(3));
const s = (seconds) => (seconds < 1 ? `${short(1000 * seconds)} ms` : `${short(seconds)} s`);
const gb = (bytes) => `${short(bytes / 1e9)} GB`;

async function measure(source, scratch) {
  const folder = statSync(source).isDirectory() ? source : join(scratch, "network");
  if (folder !== source) await writeNetworkFolder((await loadNetwork(source)).network, folder);
  const yardstick = JSON.parse(execFileSync(options.yardstick, [folder]));
  const searches = (seconds) => `${short(seconds / yardstick.dijkstraSeconds)} searches`;
  const against = (seconds, entries) =>
    short((entries * yardstick.matvecNsPerEntry) / 1e9 / seconds);
  const [file, result] = [join(scratch, "model.hx"), join(scratch, "access.csv")];
  console.log(`\n${source}\nyardstick ${JSON.stringify(yardstick)}\n`);
  printHeader("", "Measured", "Ratio");

  const built = hierx("build", folder, "-o", file);
  const used = hierx("access", file, ...accessing, "--evaluation", "stored", "-o", result);
  const { nodes, entries } = built;
  printRow(
    "Nodes, entries",
    `${nodes}, ${short(entries / 1e6)} M`,
    `${short(entries / nodes)} a node`,
  );
  printRow("Read the network", s(built.seconds.read), "");
  printRow("Build", s(built.seconds.build), searches(built.seconds.build));
  printRow(
    "Peak memory: build, access",
    `${gb(built.peakBytes)}, ${gb(used.peakBytes)}`,
    `${short(used.peakBytes / nodes)} bytes a node`,
  );
  printRow(
    "Model file",
    gb(statSync(file).size),
    `${short(statSync(file).size / nodes)} bytes a node`,
  );
  printRow("Open the model", s(used.seconds.read), "");
  printRow("First weights", s(used.seconds.weights), "");
  printRow(
    `Check at ${used.error.population.samples} origins`,
    s(used.seconds.check),
    `RMSE ${percent(used.error.population.rmse)}`,
  );
  printRow("Write the result", s(used.seconds.write), "");
  if (!options.quick) {
    const { seconds } = hierx("build", folder, "-o", file, "--workers", "1");
    printRow(
      "Build on one worker",
      s(seconds.build),
      `${short(seconds.build / built.seconds.build)} times as long`,
    );
    const layered = hierx(
      "access",
      folder,
      ...accessing,
      "--method",
      "layered",
      "--base-radius",
      "60",
      "-o",
      result,
    );
    const total = layered.seconds.build + layered.seconds.weights;
    printRow("Layered: build and weights", s(total), searches(total));
    printRow(
      "Layered: entries, peak memory",
      `${short(layered.entries / 1e6)} M, ${gb(layered.peakBytes)}`,
      `RMSE ${percent(layered.error.population.rmse)}`,
    );
  }

  const model = await openModel(file);
  const { hierarchy, scheduler } = model;
  const x = columnOf(model.network, "population");
  (
    await createOperator(hierarchy, { decay: { name: "exponential", scale: 600 }, scheduler })
  ).dispose();
  const { value: operator, seconds } = await timed(() =>
    createOperator(hierarchy, { decay, scheduler }),
  );
  printRow("Switch to another decay", s(seconds), "");
  const apply = await warmSeconds(() => operator.apply(x), 15);
  const transposed = await warmSeconds(() => operator.applyTransposed(x), 15);
  const eight = Array.from({ length: 8 }, () => x.slice());
  const many = await warmSeconds(() => operator.applyMany(eight));
  const kept = eight.map(() => new Float64Array(nodes));
  const applyInto = await warmSeconds(() => operator.applyInto([x], [kept[0]]), 15);
  const manyInto = await warmSeconds(() => operator.applyInto(eight, kept));
  const bytes = hierarchy.stored.chunks.reduce(
    (sum, { costs, columns }) => sum + costs.byteLength + columns.byteLength,
    0,
  );
  for (const [name, warm] of [
    ["Warm apply", apply],
    ["Warm apply into a kept array", applyInto],
  ]) {
    const paper = nodes > 2e6 ? `, ${against(warm, PAPER_ENTRIES)} over the paper's` : "";
    printRow(
      name,
      s(warm),
      `${against(warm, entries)} times the yardstick over as many entries${paper}`,
    );
  }
  printRow(
    "That streams",
    `${gb(bytes / applyInto)}/s`,
    `${short(bytes / applyInto / 1e9 / yardstick.readGBPerSecond)} times one core's bandwidth`,
  );
  printRow("Transposed apply", s(transposed), `${short(transposed / apply)} applies`);
  printRow("Eight vectors", s(many), `${short(many / apply)} applies`);
  printRow(
    "Eight vectors into kept arrays",
    s(manyInto),
    `${short(manyInto / applyInto)} such applies`,
  );
  operator.dispose();
  if (!options.quick) {
    const layered = await buildHierarchy(model.graph, {
      method: "layered",
      baseRadius: 60,
      scheduler,
    });
    const product = await createOperator(layered, { decay, scheduler });
    const warm = await warmSeconds(() => product.apply(x), 15);
    printRow(
      "Layered: warm apply",
      s(warm),
      `${against(warm, layered.entries)} times the yardstick over as many entries`,
    );
    product.dispose();
  }
  await model.close();
  return built;
}

const builds = [];
for (const source of sources) {
  const scratch = mkdtempSync(join(tmpdir(), "hierx-bench-"));
  builds.push(await measure(source, scratch).finally(() => rmSync(scratch, { recursive: true })));
}
if (builds.length > 1) {
  const [a, b] = builds.slice(-2);
  const grew = (pick) => short(pick(b) / pick(a));
  console.log(
    `\nBetween the last two: ${grew((run) => run.nodes)} times the nodes, ${grew((run) => run.seconds.build)} times the build time, ${grew((run) => run.peakBytes)} times the memory.`,
  );
}

// Builds `adaptive` with one tuned number changed at a time, and gives the error, the size and the
// work of each build. It counts work and not time, so its figures are the same on any machine.
//   node bench/tuning.mjs NETWORK [NAME...]
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { seededRandom } from "../packages/graph/dist/index.js";
import { createExactOperator, createOperator } from "../packages/operator/dist/index.js";
import { createRouter } from "../packages/sweep/dist/index.js";
import { errorAt, printHeader, printRow } from "./support/measure.mjs";
import { columnOf, loadNetwork } from "./support/networks.mjs";

const TRIED = {
  GROWTH: [1.2, 2],
  HURRY_BELOW: [0],
  COMPACT_FROM: [Infinity],
  MAIN_ROAD_PULL: [0, 0.4],
  FLOOR: [0.005, 0.5],
  TRIALS_PER_LEVEL: [15_000, 600_000],
  MOST_TRIALS_PER_COLUMN: [1, 32],
  PRIOR_TRIALS: [1, 64],
  CELL_EXTENTS: [1, 2],
  ROW_EXTENTS: [1.5, 6],
  PROBE_RANGES: [2, 20],
  SHARPNESS_POWER: [0, 0.5],
  MOST_SHARPNESS: [1.4, 4],
  PROBES: [4, 64],
  FEW_COLUMNS: [1, 32],
  FEW_ZONES: [24, 112],
  TOO_FEW_ZONES: [8, 32],
  MOST_BLOCKS: [2, 10],
  LEAST_ZONES_PER_BLOCK: [16, 64],
  ORIGIN_TO_DESTINATION: [2.5, 10],
};
const DECAYS = [
  { name: "power", offset: 300, exponent: 2 },
  { name: "exponential", scale: 300 },
];
const ORIGINS = 1000;

const packageFile = (path) => new URL(`../packages/${path}`, import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "hierx-tuning-"));

/** `buildHierarchy` from the source, with one constant of `adaptive/` replaced. */
async function builderWith(name, value) {
  const outfile = join(folder, `${name}-${value}.mjs`);
  const declaration = new RegExp(`const ${name} = [^;]+;`);
  let isReplaced = name === undefined;
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^@hierx\// }, ({ path }) => {
      const [, inPackage, entry = "index"] = path.split("/");
      return { path: packageFile(`${inPackage}/dist/${entry}.js`).href, external: true };
    });
    bundler.onLoad({ filter: /adaptive.\w+\.ts$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      isReplaced ||= declaration.test(text);
      return { contents: text.replace(declaration, `const ${name} = ${value};`), loader: "ts" };
    });
  };
  const entryPoints = [fileURLToPath(packageFile("hierarchy/src/index.ts"))];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    format: "esm",
    plugins: [{ name: "tuning", setup }],
  });
  if (!isReplaced) throw new Error(`There is no constant ${name}.`);
  return (await import(pathToFileURL(outfile))).buildHierarchy;
}

const [source, ...names] = process.argv.slice(2);
const { network, graph } = await loadNetwork(source);
const activity = columnOf(network, "population");
const random = seededRandom(1);
const origins = Array.from({ length: ORIGINS }, () => Math.floor(random() * graph.nodeCount));
const exact = [];
for (const decay of DECAYS) {
  exact.push(await (await createExactOperator(graph, { decay, origins })).apply(activity));
}

const { contraction } = await createRouter(graph);

async function measure(name, value) {
  const buildHierarchy = await builderWith(name, value);
  const hierarchy = await buildHierarchy(graph, { contraction, activity: [activity] });
  const errors = [];
  for (const [index, decay] of DECAYS.entries()) {
    const operator = await createOperator(hierarchy, { decay });
    const { rmse } = errorAt(origins, await operator.apply(activity), exact[index]);
    errors.push(`${(100 * rmse).toFixed(2)}%`);
    operator.dispose();
  }
  const bytes = hierarchy.stored.chunks.reduce((sum, { costs }) => sum + costs.byteLength, 0);
  const millions = [hierarchy.entries, bytes, hierarchy.nodesExplored].map((count) =>
    (count / 1e6).toFixed(1),
  );
  printRow(name ? `${name} = ${value}` : "As it is", ...errors, ...millions);
}

try {
  printHeader(
    "Change",
    "RMSE, power",
    "RMSE, exponential",
    "Million entries",
    "MB of costs",
    "Million nodes searched",
  );
  await measure();
  for (const name of names.length > 0 ? names : Object.keys(TRIED)) {
    for (const value of TRIED[name]) await measure(name, value);
  }
} finally {
  rmSync(folder, { recursive: true });
}

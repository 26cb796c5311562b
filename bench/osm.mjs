// Usage: node bench/osm.mjs [--nodes 50000000] [EXTRACT.osm.pbf ...]
// Times PBF to graph against `osmium cat -f opl`, on real extracts and on a generated country.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { nodesWritten, writeCountryPbf } from "./support/country-pbf.mjs";

const BRITAIN = { nodes: 230e6, bytes: 2e9 };
const REPEATS = 5;

const { values, positionals } = parseArgs({
  options: { nodes: { type: "string", default: "50000000" }, child: { type: "string" } },
  allowPositionals: true,
});

/** Runs in a process of its own, so that the code starts cold and the peak memory is its own. */
async function measure(job, path) {
  const { networkGraph, readBuildings, readNetwork } = await import("../packages/io/dist/index.js");
  const start = performance.now();
  const count =
    job === "buildings"
      ? (await readBuildings(path)).buildings.count
      : networkGraph((await readNetwork(path, { profile: job })).network).nodeCount;
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, count, bytes: process.resourceUsage().maxRSS * 1024 }));
}

function ours(job, path) {
  const args = [fileURLToPath(import.meta.url), "--child", job, path];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

function osmium(path) {
  const start = performance.now();
  const { status } = spawnSync("osmium", ["cat", "-f", "opl", path], { stdio: "ignore" });
  if (status !== 0) throw new Error(`osmium cat failed on ${path}; is osmium-tool installed?`);
  return { seconds: (performance.now() - start) / 1000 };
}

const median = (repeats, run) =>
  Array.from({ length: repeats }, run).sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
const round = (value, digits = 2) => Number(value.toFixed(digits));

function compare(path, jobs, repeats) {
  const reference = median(repeats, () => osmium(path)).seconds;
  return jobs.map((job) => {
    const { seconds, count, bytes } = median(repeats, () => ours(job, path));
    return {
      file: basename(path),
      job,
      "nodes or buildings": count,
      seconds: round(seconds, 3),
      "osmium seconds": round(reference, 3),
      ratio: round(seconds / reference),
      "peak GB": round(bytes / 1e9),
    };
  });
}

async function main() {
  const data = fileURLToPath(new URL("../../shared/data", import.meta.url));
  const samples = ["porto-alegre/poa.osm.pbf", "rutland/rutland-latest.osm.pbf"];
  const extracts =
    positionals.length > 0
      ? positionals
      : samples.map((name) => join(data, name)).filter(existsSync);
  console.log("PBF to graph, cold, without Node's start-up. Target: a ratio of 3 or less.");
  console.table(extracts.flatMap((path) => compare(path, ["drive", "walk"], REPEATS)));

  const nodes = nodesWritten(Number(values.nodes));
  const path = join(tmpdir(), `hierx-country-v1-${nodes}.osm.pbf`);
  if (!existsSync(path)) {
    console.log(`Writing ${path}, which later runs reuse.`);
    await writeCountryPbf(path, Number(values.nodes));
  }
  const { size } = statSync(path);
  const rows = compare(path, ["drive", "walk", "buildings"], 1);
  console.log(
    `A generated country of ${round(nodes / 1e6, 1)} M nodes, ${round(size / 1e6, 0)} MB.`,
  );
  console.table(rows.map(({ file, ...row }) => row));

  const scale = Math.max(BRITAIN.nodes / nodes, BRITAIN.bytes / size);
  console.log(
    `Great Britain (230 M nodes, 2 GB), projected by the larger of the two ratios, ${round(scale)}. Target: 300 s and 8 GB.`,
  );
  console.table(
    rows.map((row) => ({
      job: row.job,
      seconds: round(row.seconds * scale, 0),
      "peak GB": round(row["peak GB"] * scale, 1),
    })),
  );
}

await (values.child ? measure(values.child, positionals[0]) : main());

// Times reading a CSV network and writing a result for all its nodes.
//   node bench/tables.mjs NETWORK_DIR [ENDING...]      (default ending: .csv)
import { mkdtemp, open, readdir, readFile, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readNetwork, writeResult } from "../packages/io/dist/index.js";

const [folder, ...asked] = process.argv.slice(2);
if (!folder) {
  console.error("Usage: node bench/tables.mjs NETWORK_DIR [ENDING...]");
  process.exit(2);
}

async function timed(work) {
  const [start, cpuStart] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(cpuStart);
  return { value, seconds: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 };
}

function report(what, rows, bytes, { seconds, cpu }, floor) {
  const figures = [
    `${seconds.toFixed(2)} s (${cpu.toFixed(2)} s of CPU)`,
    `${(rows / seconds / 1e6).toFixed(2)} M rows/s`,
    `${(bytes / 1e6).toFixed(0)} MB`,
    `${(seconds / floor.seconds).toFixed(1)} times moving the bytes alone`,
  ];
  console.log(`${what.padEnd(16)}${figures.join(", ")}`);
}

// Each is timed once and cold, since that is how a user meets it.
const read = await timed(() => readNetwork(folder));
const { ids, coordinates, nodeCount, edges } = read.value.network;
const inputs = (await readdir(folder)).filter((name) => /^(nodes|edges)\./.test(name));
const rawRead = await timed(() => Promise.all(inputs.map((name) => readFile(join(folder, name)))));
const inputBytes = rawRead.value.reduce((sum, bytes) => sum + bytes.length, 0);
report("read network", nodeCount + edges.from.length, inputBytes, read, rawRead);

// Values that use every digit, as a real field's do.
const values = Float64Array.from(ids, (_, node) => Math.exp(4 * Math.sin(node)));
const scratch = await mkdtemp(join(tmpdir(), "hierx-bench-"));
try {
  for (const ending of asked.length > 0 ? asked : [".csv"]) {
    const path = join(scratch, `result${ending}`);
    const columns = [{ name: "population", values }];
    const write = await timed(() => writeResult(path, { ids, coordinates, columns }));
    const bytes = Buffer.alloc((await stat(path)).size, 1);
    await rm(path);
    const rawWrite = await timed(async () => {
      const file = await open(path, "w");
      await file.writeFile(bytes);
      await file.sync();
      await file.close();
    });
    await rm(path);
    report(`write ${ending}`, nodeCount, bytes.length, write, rawWrite);
  }
} finally {
  await rm(scratch, { recursive: true });
}
console.log(`peak memory     ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`);

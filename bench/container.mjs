// Saves and opens a container shaped like a national model, beside a plain read of the same file,
// and times `hierx --help` beside a bare Node.
//   node bench/container.mjs [GIGABYTES]      default 1.5; above 4.3 one section passes 4 GiB
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readContainer, writeContainer } from "../packages/io/dist/index.js";
import { createWorkerScheduler } from "../packages/parallel/dist/node.js";

const bytes = Number(process.argv[2] ?? 1.5) * 1e9;
const CHUNKS = 700;

async function timed(work) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  return { result, seconds: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 };
}

const show = ({ seconds, cpu }) => `${seconds.toFixed(2)} s (${cpu.toFixed(2)} s of CPU)`;

/** Every 1,024th value says where it belongs, so that a wrapped offset shows. */
function marked(length, salt) {
  const values = new Float64Array(Math.floor(length));
  for (let at = 0; at < values.length; at += 1024) values[at] = at + salt;
  return values;
}

function makeData() {
  const whole = bytes > 4.3e9 ? 4.3e9 : bytes / 10;
  const chunk = (_, salt) => ({ costs: marked((bytes - whole) / 8 / CHUNKS, salt) });
  return [{ costs: marked(whole / 8, 0) }, ...Array.from({ length: CHUNKS }, chunk)];
}

function plainRead(path) {
  const file = openSync(path, "r");
  const pieces = [];
  do pieces.push(new Uint8Array(new SharedArrayBuffer(2 ** 24)));
  while (readSync(file, pieces.at(-1)) > 0);
  closeSync(file);
}

const folder = mkdtempSync(join(tmpdir(), "hierx-bench-"));
try {
  const path = join(folder, "large.hx");
  const save = await timed(() => writeContainer(path, makeData()));
  const open = await timed(() => readContainer(path, { scheduler: createWorkerScheduler() }));
  for (const [index, { costs }] of open.result.entries()) {
    for (let at = 0; at < costs.length; at += 1024)
      assert.equal(costs[at], at + Math.max(0, index - 1));
  }
  const plain = await timed(() => plainRead(path));
  console.log(`${(statSync(path).size / 1e9).toFixed(2)} GB, read back correctly`);
  console.log(`make and save   ${show(save)}`);
  console.log(`open and check  ${show(open)}`);
  console.log(`plain read      ${show(plain)}`);
  console.log(`open / plain    ${(open.seconds / plain.seconds).toFixed(2)}`);
} finally {
  rmSync(folder, { recursive: true });
}

async function fastestStart(args) {
  let least = Infinity;
  for (let run = 0; run < 10; run++) {
    least = Math.min(least, (await timed(() => execFileSync(process.execPath, args))).seconds);
  }
  return Math.round(1000 * least);
}

const hierx = fileURLToPath(new URL("../apps/cli/dist/hierx.js", import.meta.url));
const [help, bare] = [await fastestStart([hierx, "--help"]), await fastestStart(["-e", "0"])];
console.log(`hierx --help    ${help} ms; bare Node ${bare} ms`);

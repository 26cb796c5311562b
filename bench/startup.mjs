// Times `hierx --help` beside a bare Node, as the packages build it and as a git install bundles it.
//   pnpm run bundle && node bench/startup.mjs
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { printHeader, printRow, warmSeconds } from "./support/measure.mjs";

const RUNS = 21;
const TARGET_MS = 150;

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const milliseconds = async (...args) =>
  1000 * (await warmSeconds(() => execFileSync(process.execPath, args), RUNS));

const bare = await milliseconds("-e", "0");
printHeader("Command", `Median of ${RUNS}`, "Times a bare Node", `Within ${TARGET_MS} ms`);
printRow("`node -e 0`", `${bare.toFixed(0)} ms`, "1.0", "");
for (const [name, path] of [
  ["`hierx --help`, from packages", "apps/cli/dist/hierx.js"],
  ["`hierx --help`, from git", "dist/hierx.js"],
]) {
  const taken = await milliseconds(inRoot(path), "--help");
  const verdict = taken <= TARGET_MS ? "yes" : "no";
  printRow(name, `${taken.toFixed(0)} ms`, (taken / bare).toFixed(1), verdict);
}

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../../apps/cli/dist/hierx.js", import.meta.url));
const reportPeak = `process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

export const hierx = (...args) => runWith(cli, args);

/** Runs a command line in a process of its own, and adds its peak memory to its summary. */
export function runWith(program, args) {
  const hook = `data:text/javascript,${encodeURIComponent(reportPeak)}`;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", hook, program ?? cli, ...args, "--json"],
    { encoding: "utf8" },
  );
  if (status !== 0) throw new Error(stderr);
  return { ...JSON.parse(stdout), peakBytes: 1024 * Number(/peak (\d+)/.exec(stderr)[1]) };
}

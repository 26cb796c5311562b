import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const CLI = fileURLToPath(new URL("../../../cli/dist/hierx.js", import.meta.url));

export const hierx = (...args) => promisify(execFile)(process.execPath, [CLI, ...args]);

/** Starts `hierx serve` on a free port. `stop` sends SIGTERM and gives the exit code. */
export async function serve(args, env = {}) {
  const child = spawn(process.execPath, [CLI, "serve", ...args, "--port", "0", "--json"], {
    env: { ...process.env, ...env },
  });
  const ended = once(child, "close");
  let [printed, log] = ["", ""];
  child.stderr.on("data", (text) => {
    log += text;
  });
  const summary = await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => {
      printed += text;
      if (printed.endsWith("\n}\n")) resolve(JSON.parse(printed));
    });
    ended.then(() => reject(new Error(log)));
  });
  async function stop() {
    child.kill("SIGTERM");
    return (await ended)[0];
  }
  return { ...summary, stop, log: () => log };
}

/** The rows of a CSV file with no quoted cell, less its header. */
export const csvRows = (text) =>
  String(text)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(","));

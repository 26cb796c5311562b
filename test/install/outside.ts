import { lstatSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import spawn from "cross-spawn";
import { afterAll, expect } from "vitest";
import { filesUnder } from "../support/workspace.js";

const MOST_MEGABYTES = 25;
/** With empty caches, an install downloads some hundreds of packages. */
export const INSTALL_MS = 480_000;

// What the test runner and the package manager add would let a program find the checkout's modules.
const OF_THE_RUNNER =
  /^(node_path|node_env|init_cwd|vitest.*|pnpm_script.*|npm_(command|execpath|package_.*|lifecycle_.*|config_(local_prefix|user_agent|package|call|yes)))$/i;

function usersEnvironment() {
  const kept = Object.entries(process.env).filter(([name]) => !OF_THE_RUNNER.test(name));
  const ownFolders = (path) =>
    path.split(delimiter).filter((part) => !/node_modules.\.bin/.test(part));
  return Object.fromEntries(
    kept.map(([name, value]) => [
      name,
      /^path$/i.test(name) ? ownFolders(value).join(delimiter) : value,
    ]),
  );
}

/** Starts a program as a user would. `done` gives its output, or fails with all that it printed. */
export function start(command, args, { cwd, env }) {
  const child = spawn(command, args, { cwd, env: { ...usersEnvironment(), ...env } });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
    });
  }
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      if (code === 0) return resolve(printed.stdout);
      const what = `${command} ${args.join(" ")} ended with ${code ?? signal}`;
      reject(new Error(`${what}:\n${printed.stdout}\n${printed.stderr}`));
    });
  });
  return { child, printed, done };
}

export const run = (...call) => start(...call).done;

export const npmInstall = (args, options) =>
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...args], options);

/** Makes a folder, with files given by name. */
export function folderWith(folder, files = {}) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return realpathSync(folder);
}

/** A temporary folder, removed after the file's tests. */
export function folderOutside() {
  // The space is there to catch paths that are split, or left percent-encoded.
  const folder = folderWith(mkdtempSync(join(tmpdir(), "hierx install-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function expectModest(how, folder) {
  const megabytes = filesUnder(folder).reduce((sum, file) => sum + lstatSync(file).size, 0) / 1e6;
  console.log(`Installed from ${how}: ${megabytes.toFixed(1)} MB.`);
  expect(megabytes).toBeLessThan(MOST_MEGABYTES);
}

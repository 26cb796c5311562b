// Builds the command when npm installs this repository, from a git URL or from a checkout.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";

const { npm_execpath: client = "" } = process.env;
// The install below runs this script again, as does every contributor's.
if (basename(client).startsWith("pnpm")) process.exit(0);
if (!basename(client).match(/^np[mx]-cli/)) {
  console.error("Install hierx from its repository with npm, which builds it on the way.");
  process.exit(1);
}

const root = new URL("..", import.meta.url);
const { packageManager } = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));
const npm = client.replace(/npx-cli\.js$/, "npm-cli.js");

// Left in place, the settings of `npm install --global` would make the inner installs global too.
const outer = /^npm_config_(global|prefix|location)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));

function pnpm(...args) {
  const command = [npm, "exec", "--yes", "--", packageManager, ...args];
  const { status } = spawnSync(process.execPath, command, { cwd: root, env, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// The build needs its tools whatever NODE_ENV says, and nobody is there to answer a question.
pnpm("install", "--frozen-lockfile", "--prod=false", "--config.confirm-modules-purge=false");
pnpm("run", "bundle");

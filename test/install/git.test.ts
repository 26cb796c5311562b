import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, test } from "vitest";
import { describeWith } from "../support/shared.js";
import { readJson, root } from "../support/workspace.js";
import { testMainJob } from "./main-job.js";
import { expectModest, folderOutside, folderWith, INSTALL_MS, npmInstall, run } from "./outside.js";

const outside = folderOutside();
const prefix = folderWith(join(outside, "global"));
const [bin, lib] = process.platform === "win32" ? ["", ""] : ["bin", "lib"];
const installed = join(prefix, lib, "node_modules", readJson(root, "package.json").name);

/** A repository of the working tree, so that uncommitted work is tested too. */
async function snapshot() {
  const repository = join(outside, "hierx.git");
  await run("git", ["init", "--bare", repository], { cwd: outside });
  const git = (...args) =>
    run("git", ["--git-dir", repository, "--work-tree", root, ...args], { cwd: root });
  await git("add", "--all");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  await git(...settings.flatMap((each) => ["-c", each]), "commit", "-m", "Snapshot");
  return `git+${pathToFileURL(repository)}`;
}

describeWith("git", spawnSync("git", ["--version"]).status === 0, "from a git URL", () => {
  beforeAll(async () => {
    // The same sources have just been built here, so their cache saves building them twice.
    const env = { TURBO_CACHE_DIR: process.env.TURBO_CACHE_DIR ?? join(root, ".turbo", "cache") };
    const args = ["--global", "--install-links", "--prefix", prefix, await snapshot()];
    await npmInstall(args, { cwd: outside, env });
  }, INSTALL_MS);

  test("the install is modest", () => expectModest("git", installed));

  testMainJob(join(outside, "job"), {
    bin: join(prefix, bin, "hierx"),
    script: join(installed, "dist", "hierx.js"),
  });
});

import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { build } from "esbuild";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { beforeAll, describe, expect, test } from "vitest";
import { describeWithChromium, launch, openPage } from "../support/browser.js";
import { relativeError } from "../support/graphs.js";
import { packages, readJson, root } from "../support/workspace.js";
import { BLOCK_METRES, gridExtract, readResult, sitesTable } from "./city.js";
import { testMainJob } from "./main-job.js";
import { expectModest, folderOutside, folderWith, INSTALL_MS, npmInstall, run } from "./outside.js";

const outside = folderOutside();
const project = join(outside, "project");
const inModules = (...parts) => join(project, "node_modules", ...parts);
const node = (args, cwd) => run(process.execPath, args, { cwd });

const tool = (name, bin) => {
  const folder = join(root, "node_modules", name);
  return join(folder, readJson(folder, "package.json").bin[bin]);
};

const tarballOf = ({ name, version }) =>
  join(outside, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`);

async function installTarballs() {
  const pnpm = ["exec", "--yes", "--", readJson(root, "package.json").packageManager];
  const filters = packages.flatMap(({ name }) => ["--filter", name]);
  await run("npm", [...pnpm, ...filters, "pack", "--pack-destination", outside], { cwd: root });
  folderWith(project, { "package.json": '{ "private": true, "type": "module" }' });
  const tarballs = packages.map(({ manifest }) => tarballOf(manifest));
  await npmInstall(tarballs, { cwd: project });
}

describe("from packed tarballs", () => {
  beforeAll(installTarballs, INSTALL_MS);

  test("the install is modest", () => expectModest("tarballs", inModules()));

  testMainJob(join(outside, "job"), {
    bin: inModules(".bin", "hierx"),
    script: inModules("hierx", "dist", "hierx.js"),
  });

  describe.each(packages)("$name", ({ name, short, manifest }) => {
    test("has its licence and README, and passes publint", async () => {
      expect(readdirSync(inModules(name))).toEqual(
        expect.arrayContaining(["LICENSE", "README.md"]),
      );
      const tarball = new Uint8Array(readFileSync(tarballOf(manifest))).buffer;
      const { messages, pkg } = await publint({ pack: { tarball }, level: "warning" });
      expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
    });

    test("runs the first example of its README", async () => {
      const readme = readFileSync(inModules(name, "README.md"), "utf8");
      const cwd = folderWith(join(project, `readme-${short}`));
      if (manifest.bin) {
        const [, command] = readme.match(/^```sh\r?\nhierx (.*)/m);
        await run(inModules(".bin", "hierx"), command.split(" "), { cwd });
        expect(existsSync(join(cwd, "hierx-demo", "map.html"))).toBe(true);
      } else {
        folderWith(cwd, { "example.mjs": readme.match(/^```js\r?\n(.*?)^```/ms)[1] });
        const printed = await node(["example.mjs"], cwd);
        expect(printed).toMatch(/\d/);
        expect(printed).not.toMatch(/undefined|NaN/);
      }
    });
  });

  test.each(packages.filter(({ manifest }) => manifest.exports))(
    "$name passes are-the-types-wrong",
    async ({ manifest }) => {
      const options = ["--profile", "esm-only", "--no-definitely-typed", "--format", "json"];
      const attw = tool("@arethetypeswrong/cli", "attw");
      const { analysis } = JSON.parse(await node([attw, tarballOf(manifest), ...options], outside));
      // It also ends with 0 for a package that has no types at all.
      expect(analysis.types).toEqual({ kind: "included" });
    },
  );

  test("a TypeScript program on @hierx/model compiles strictly and runs", async () => {
    const cwd = folderWith(join(project, "typescript"));
    cpSync(join(root, "test", "install", "program.ts"), join(cwd, "program.ts"));
    const options = ["--strict", "--module", "nodenext", "--target", "es2022"];
    await node([tool("typescript", "tsc"), ...options, "program.ts"], cwd);
    const { nodes, rmse } = JSON.parse(await node(["program.js"], cwd));
    expect(readResult(join(cwd, "access.csv"))).toHaveLength(nodes);
    expect(rmse).toBeLessThan(0.02);
  });

  test("the example extension brings its own decay, profile and selector", async () => {
    // Across a 6 by 6 grid, steps lead from node 42 to node 165, and nothing else cuts a corner.
    const cwd = folderWith(join(project, "extension"), {
      "city.osm": gridExtract(6, [[[42, 165], { highway: "steps" }]]),
      "jobs.csv": sitesTable([{ at: [0.001, 0.001], jobs: 100 }]),
    });
    for (const file of ["extension.js", "main.js"]) {
      cpSync(join(root, "examples", "extension", file), join(cwd, file));
    }
    await node(["main.js", "city.osm", "jobs.csv", "jobs", "out.csv"], cwd);
    const rows = readResult(join(cwd, "out.csv"));
    const jobsAt = (id) => rows.find((row) => row.id === id).value;
    expect(jobsAt(43)).toBeCloseTo(100, 2);
    // Six blocks at a metre a second.
    expect(jobsAt(165) / (100 * 2 ** (1 - (6 * BLOCK_METRES) / 300))).toBeCloseTo(1, 2);
  });

  describeWithChromium("graph, hierarchy and operator in a browser bundle", () => {
    const ISOLATION = {
      "Cross-Origin-Opener-Policy": "same-origin",
      "Cross-Origin-Embedder-Policy": "require-corp",
    };

    const contents = readFileSync(join(root, "test", "install", "browser-entry.js"), "utf8");
    async function runInNode() {
      const script = `${contents}console.log(JSON.stringify(await runBothMethods()));`;
      const cwd = folderWith(join(project, "unbundled"), { "main.js": script });
      return JSON.parse(await node(["main.js"], cwd));
    }

    test.each([true, false])("agree with Node; isolated: %s", async (isolated) => {
      const stdin = { contents, resolveDir: project };
      const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
      const server = createServer(({ url }, response) => {
        const [type, body] =
          url === "/bundle.js"
            ? ["text/javascript", outputFiles[0].text]
            : ["text/html", '<script type="module" src="bundle.js"></script>'];
        response.writeHead(200, { "Content-Type": type, ...(isolated && ISOLATION) }).end(body);
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
      const url = `http://127.0.0.1:${server.address().port}`;
      const browser = await launch();
      try {
        const { page, trouble } = await openPage(browser, [url]);
        await page.goto(url);
        expect(trouble).toEqual([]);
        const result = await page.evaluate("runBothMethods()");
        expect(result.isolated).toBe(isolated);
        expect(result.kernels).toBeGreaterThanOrEqual(2);
        expect(relativeError(result.fields.adaptive, result.exact)).toBeLessThan(0.02);
        const inNode = await runInNode();
        for (const method of ["adaptive", "layered"]) {
          expect(relativeError(result.fields[method], inNode.fields[method])).toBeLessThan(1e-6);
        }
      } finally {
        await browser.close();
        server.close();
      }
    });
  });
});

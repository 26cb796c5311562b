import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { writeNetworkFolder } from "@hierx/io";
import { afterAll, beforeAll, expect, test } from "vitest";
import { temporaryFolder, town } from "../../../packages/map/test/support/networks.js";
import { describeWith } from "../../../test/support/shared.js";
import { csvRows, hierx, serve } from "./support/cli.js";
import { difference, send } from "./support/client.js";

const folder = temporaryFolder();
const [source, scratch, places] = ["town.hx", "scratch", "places.csv"].map((name) =>
  join(folder, name),
);
const env = { HIERX_TOKEN: "a-token-for-this-test", TMPDIR: scratch };
const { network } = town();
let server = null;

beforeAll(async () => {
  mkdirSync(scratch);
  const { x, y } = network.coordinates;
  const rows = [3, 200, 700].map((node) => `${x[node]},${y[node]},${node}\n`);
  writeFileSync(places, `lon,lat,clinics\n${rows.join("")}`);
  await writeNetworkFolder(network, join(folder, "town"));
  await hierx("build", join(folder, "town"), "-o", source);
  server = await serve([source, "--activity", places, "--column", "clinics"], env);
});
afterAll(() => server?.stop());

test("serve places its activity, and takes its token from the environment without printing it", async () => {
  expect(server.activity).toEqual({ clinics: { input: 903, assigned: expect.closeTo(903) } });
  expect((await send(`${server.url}/v1/model`)).status).toBe(401);
  expect(server.log()).not.toContain(env.HIERX_TOKEN);
});

test("an address that is not loopback is refused without a token, before the source is read", async () => {
  const failure = await hierx("serve", join(folder, "missing.hx"), "--host", "0.0.0.0").catch(
    (e) => e,
  );
  expect(failure).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: .*needs a token/),
  });
});

describeWith(
  "Python 3",
  spawnSync("python3", ["--version"]).status === 0,
  "the Python example",
  () => {
    const script = fileURLToPath(new URL("../../../examples/http_client.py", import.meta.url));
    // -S leaves out every package but the standard library.
    const run = (...args) =>
      promisify(execFile)("python3", ["-S", script, server.url, ...args], {
        cwd: folder,
        env: { ...process.env, ...env },
      });

    test("uploads, gets the command line's values, and runs a scenario", async () => {
      const { stdout } = await run(places);
      const own = join(folder, "own.csv");
      const options = [
        "--activity",
        places,
        "--column",
        "clinics",
        "--decay",
        "exponential:scale=600",
      ];
      await hierx("access", source, ...options, "-o", own);
      const [theirs, ours] = [join(folder, "access.csv"), own].map((path) =>
        csvRows(readFileSync(path)),
      );
      const values = (rows) => rows.map((row) => Number(row[3]));
      expect(difference(values(theirs), values(ours))).toBeLessThan(1e-6);
      const [best] = ours[values(ours).indexOf(Math.max(...values(ours)))];
      expect(stdout).toContain(`Best placed: node ${best},`);
      expect(stdout).toMatch(/lowers access at [1-9]\d* nodes/);
      expect(readFileSync(join(folder, "change.png"), "latin1")).toMatch(/^.PNG/);
    });

    test("passes on the server's reason for a refusal", async () => {
      writeFileSync(join(folder, "names.csv"), "name,kind\nA,school\n");
      const failure = await run("names.csv").catch((error) => error);
      expect(failure.stderr).toMatch(/^error: names\.csv has no coordinates/);
    });
  },
);

test("SIGTERM ends it with 0 amid work, and leaves no file behind", async () => {
  const headers = {
    "Content-Type": "application/json",
    Authorization: `Bearer ${env.HIERX_TOKEN}`,
  };
  for (let edge = 0; edge < 20; edge++) {
    const body = JSON.stringify({
      activity: "clinics",
      check: 1000,
      changes: [{ action: "close", edge }],
    });
    await send(`${server.url}/v1/scenarios?async=true`, { method: "POST", headers, body });
  }
  expect((await send(`${server.url}/v1/health`)).json.jobs).toBeGreaterThan(0);
  expect(readdirSync(scratch)).toHaveLength(1);
  expect(await server.stop()).toBe(0);
  expect(readdirSync(scratch)).toEqual([]);
  expect(server.log()).not.toMatch(/error|failed/);
});

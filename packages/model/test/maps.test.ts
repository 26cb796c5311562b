import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { writeMap } from "@hierx/map";
import { exampleTown, InputError, openModel } from "@hierx/model";
import { afterAll, expect, test } from "vitest";
import { temporaryFolder } from "../../map/test/support/networks.js";

const folder = temporaryFolder();
const model = await openModel(exampleTown({ radius: 1000 }), { workers: 1 });
afterAll(() => model.close());
const decay = "exponential:scale=3min";
const result = await model.access({ columns: ["jobs", "population"], decay });

async function expectSameMap(ending, write, data) {
  const [ours, direct] = ["result", "direct"].map((name) => `${folder}/${name}.${ending}`);
  await write(ours);
  await writeMap(direct, data);
  expect(readFileSync(ours).equals(readFileSync(direct))).toBe(true);
}

test.each(["png", "html", "pmtiles"])("a result writes its first field as .%s", (ending) =>
  expectSameMap(ending, result.write, result.map()),
);

test("a map takes a field, a title, a credit and a width", async () => {
  const options = { title: "People", credit: "A census", width: 500 };
  const write = (path) => result.write(path, { field: "population", ...options });
  await expectSameMap("PNG", write, { ...result.map(result.fields[1]), ...options });
  const refusal = result.write(`${folder}/a.png`, { field: "shops" });
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(/"shops".*jobs, population/);
});

test("a scenario writes its change", async () => {
  const changes = [{ action: "set", edge: 0, factor: 0.1 }];
  const scenario = await model.scenario({ changes, column: "jobs", decay });
  await expectSameMap("pmtiles", scenario.write, scenario.map());
});

test("the map code is loaded only for a map", () => {
  const loadsMap = (name) => {
    const script = `const { exampleTown, openModel } = await import("@hierx/model");
      const model = await openModel(exampleTown({ radius: 1000 }), { workers: 1 });
      const result = await model.access({ columns: ["jobs"], measure: "nearest" });
      await result.write(process.argv[1]);`;
    const { status, stderr } = spawnSync(
      process.execPath,
      ["--input-type=module", "-e", script, `${folder}/${name}`],
      {
        cwd: new URL("..", import.meta.url),
        env: { ...process.env, NODE_DEBUG: "esm" },
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      },
    );
    expect(status).toBe(0);
    return stderr.includes("/packages/map/dist/");
  };
  expect([loadsMap("a.csv"), loadsMap("a.pmtiles")]).toEqual([false, true]);
});

import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readContainer, writeContainer } from "@hierx/io";
import { buildModel } from "@hierx/model";
import { describe, expect, test, vi } from "vitest";
import { OperatorCache } from "../src/costs/operators.js";
import {
  allCosts,
  column,
  fixtureNetwork,
  gravity,
  lattice,
  POWER,
  power,
  relativeError,
} from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { open, file } = setUp();
const network = lattice({ side: 12, directed: true });
const call = { columns: ["people"], decay: POWER, check: 0 };
const fieldOf = async (model, options) =>
  (await model.access({ ...call, ...options })).fields[0].values;

async function saved(name, options) {
  const model = await open(network, options);
  await model.save(file(name));
  return model;
}

describe("a saved model", () => {
  test.each(["adaptive", "layered", "exact"])(
    "by %s gives the same field with no build",
    async (method) => {
      const model = await saved("a.hx", { method, zones: "zone", pins: ["n3"], direction: "to" });
      const opened = await open(file("a.hx"));
      const { fields, summary } = await opened.access(call);
      expect(fields[0].values).toEqual(await fieldOf(model));
      expect(summary.seconds.build).toBeUndefined();
      expect(opened.network).toEqual(network);
      expect(opened.info()).toMatchObject({
        method,
        zones: 48,
        pins: 1,
        direction: "to",
        nodes: 144,
      });
    },
  );

  test("is built again, with a warning, only for settings that differ", async () => {
    await saved("a.hx");
    expect((await open(file("a.hx"), { accuracy: "standard", directed: true })).info().built).toBe(
      true,
    );
    for (const options of [
      { accuracy: "draft" },
      { method: "layered" },
      { zones: "zone" },
      { pins: ["n1"] },
    ]) {
      const model = await open(file("a.hx"), options);
      expect(model.warnings.join()).toMatch(/so they are not used/);
      expect(await fieldOf(model)).toEqual(await fieldOf(await open(network, options)));
    }
    const { summary } = await (await open(file("a.hx"))).access({
      ...call,
      evaluation: "stored",
      direction: "to",
    });
    expect(summary.warnings.join()).toMatch(/`buildModel` with `direction: "to"`/);
  });

  test("refuses options that apply to reading a network", async () => {
    await saved("a.hx");
    await expectRefusal(open(file("a.hx"), { directed: false }), /not made with `directed: false`/);
    await expectRefusal(open(file("a.hx"), { profile: "walk" }), /not made with `profile: "walk"`/);
  });

  test("is known by its signature, and other containers are not models", async () => {
    await saved("model.bin");
    expect((await open(file("model.bin"))).info().built).toBe(true);
    const data = await readContainer(file("model.bin"));
    const openWith = (changed) =>
      writeContainer(file("b.hx"), changed).then(() => open(file("b.hx")));
    await expectRefusal(openWith([1, 2]), /not a hierx model/);
    await expectRefusal(
      openWith({ ...data, network: { ...network, ids: ["a"] } }),
      /damaged.*one id per node/,
    );
    await expectRefusal(
      openWith({ ...data, network: lattice({ side: 3 }) }),
      /damaged.*not those of its network/,
    );
    await expectRefusal(openWith({ ...data, settings: 4 }), /damaged.*settings/);
  });
});

describe("the fixture", () => {
  const folder = new URL("fixtures/", import.meta.url);
  const names = readdirSync(folder).filter((name) => name.endsWith(".hx"));
  const tiny = fixtureNetwork();

  test("of each method is there", () => {
    expect(names).toEqual(
      expect.arrayContaining(["v1-adaptive.hx", "v1-exact.hx", "v1-layered.hx"]),
    );
  });

  test.each(names)("%s still gives fields and scenarios", async (name) => {
    const model = await open(fileURLToPath(new URL(name, folder)));
    const tolerance = name.includes("layered") ? 0.05 : 0.01;
    const exactOn = (state) => gravity(allCosts(state), power, column(tiny, "people"));
    const { fields, summary } = await model.access(call);
    expect(summary.seconds.build).toBeUndefined();
    expect(relativeError(fields[0].values, exactOn(tiny))).toBeLessThan(tolerance);
    const changes = [{ action: "add", from: "n0", to: "n35", cost: 1, direction: "both" }];
    const result = await model.scenario({ changes, column: "people", decay: POWER });
    expect(relativeError(result.after, exactOn(result.model.network))).toBeLessThan(tolerance);
  });
});

describe("calls on one model", () => {
  test("may overlap, with more decays than it keeps operators", async () => {
    const model = await open(network);
    await model.build();
    const decays = [100, 200, 300, 400, 100].map((scale) => ({ name: "exponential", scale }));
    const together = await Promise.all(decays.map((decay) => fieldOf(model, { decay })));
    for (const [index, decay] of decays.entries()) {
      expect(together[index]).toEqual(await fieldOf(model, { decay }));
    }
  });

  test("see a function decay as it is now", async () => {
    const model = await open(network);
    let weight = 1;
    const decay = () => weight;
    const [first] = await fieldOf(model, { decay });
    weight = 2;
    expect((await fieldOf(model, { decay }))[0] / first).toBeCloseTo(2, 4);
  });

  test("can be cancelled while they wait or run, and the model goes on", async () => {
    const model = await open(network);
    const [running, waiting] = [new AbortController(), new AbortController()];
    const onProgress = () => running.abort(new Error("running"));
    const first = fieldOf(model, { signal: running.signal, onProgress });
    const second = fieldOf(model, { signal: waiting.signal });
    waiting.abort(new Error("waiting"));
    await expect(second).rejects.toThrow("waiting");
    await expect(first).rejects.toThrow("running");
    expect(await fieldOf(model)).toEqual(await fieldOf(await open(network)));
  });

  test("finish before it closes, and a scenario's model outlives its base", async () => {
    const model = await buildModel(network, { workers: 1 });
    const pending = model.scenario({ changes: [], column: "people", decay: POWER });
    await model.close();
    await expect(model.access(call)).rejects.toThrow(/closed/);
    const result = await pending;
    expect(await fieldOf(result.model, { check: 2 })).toEqual(result.after);
    await result.model.close();
    await expect(result.model.scheduler.open({}, {}).run([1])).rejects.toThrow(/closed/);
  });
});

test("the memory limit of a container applies unasked", async () => {
  const limit = vi.spyOn(process, "constrainedMemory").mockReturnValue(10_000);
  const model = await open(network).finally(() => limit.mockRestore());
  await expectRefusal(model.build(), /`maxMemory`/);
});

test("the two newest operators are kept, and room is made before the next is created", async () => {
  const cache = new OperatorCache();
  const events = [];
  for (const name of ["a", "b", "a", "c", "a"]) {
    await cache.get([name], async () => {
      events.push(`+${name}`);
      return { dispose: () => events.push(`-${name}`) };
    });
  }
  expect(events).toEqual(["+a", "+b", "-b", "+c"]);
});

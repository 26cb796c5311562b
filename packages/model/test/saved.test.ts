import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { fileURLToPath } from "node:url";
import { readContainer, writeContainer } from "@hierx/io";
import { beforeAll, describe, expect, test } from "vitest";
import { readContents } from "../src/saved/file.js";
import { allCosts, column, gravity, POWER, power, relativeError } from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { open, file } = setUp();
const fixture = (name) => fileURLToPath(new URL(`fixtures/0.1.0/${name}.hx`, import.meta.url));
const call = { columns: ["people"], decay: POWER, check: 0, evaluation: "stored" };
const fieldOf = async (model, options) =>
  (await model.access({ ...call, ...options })).fields[0].values;
const data = await readContainer(fixture("both-directions"));
const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

describe("a large saved model", () => {
  const path = file("large.hx");
  const expected = {};
  let whole = Buffer.alloc(0);

  beforeAll(async () => {
    // A field that readers do not know makes the file large enough to be read in parts.
    await writeContainer(path, { ...data, padding: new Uint8Array(2 ** 25) });
    whole = readFileSync(path);
    const small = await open(fixture("both-directions"));
    for (const direction of ["from", "to"])
      expected[direction] = await fieldOf(small, { direction });
    expected.info = small.info();
  });

  function openLarge(damagedArray) {
    const bytes = Buffer.from(whole);
    if (damagedArray) bytes[bytes.indexOf(bytesOf(damagedArray)) + 5] ^= 1;
    writeFileSync(path, bytes);
    return open(path);
  }

  test("reads its stored costs only when they are needed, and checks them then", async () => {
    const model = await openLarge(data.hierarchies.to.chunks[0].costs);
    expect({ ...model.info(), seconds: {} }).toEqual({ ...expected.info, seconds: {} });
    expect(await fieldOf(model)).toEqual(expected.from);
    await expectRefusal(fieldOf(model, { direction: "to" }), /large\.hx is damaged.*checksum/);
    await expectRefusal(model.verify(), /is damaged/);
    await model.close();
  });

  test("gives its graph and contraction without its stored costs", async () => {
    const { from } = data.hierarchies;
    await (await openLarge(from.chunks[0].costs)).close();
    const { file: held } = await readContents(path, {});
    const { graph, contraction } = await held.sources.from.read({});
    expect({ graph, contraction }).toEqual({ graph: from.graph, contraction: from.contraction });
    expect(() => held.hierarchies.from.readNow()).toThrow(/is damaged/);
    held.close();
  });

  test("gives its hierarchy at once, always the same, and also once closed", async () => {
    const model = await openLarge();
    const { graph } = model;
    const building = model.build();
    const { hierarchy } = model;
    await building;
    expect([model.hierarchy === hierarchy, hierarchy.graph === graph]).toEqual([true, true]);
    expect(hierarchy.entries).toBe(expected.info.entries);
    await Promise.all([model.verify(), model.close()]);
    const closed = await open(path);
    await closed.close();
    expect(closed.hierarchy.stored).toEqual(hierarchy.stored);
  });

  test.each([
    ["deleted", () => rmSync(path)],
    ["replaced", () => writeContainer(path, { other: new Uint8Array(2 ** 20) })],
  ])("gives the same answers after its file is %s", async (_, change) => {
    const model = await openLarge();
    await change();
    expect(model.hierarchy.entries).toBe(expected.info.entries);
    expect(await fieldOf(model, { direction: "to" })).toEqual(expected.to);
    expect(model.warnings).toEqual([]);
    await model.close();
  });

  test("builds again, and says so, if its file is written over in place", async () => {
    const model = await openLarge();
    writeFileSync(path, readFileSync(fixture("scenario")));
    const { fields, summary } = await model.access(call);
    expect(summary.warnings.join()).toMatch(/has changed since it was opened/);
    const exact = gravity(allCosts(data.network), power, column(data.network, "people"));
    expect(relativeError(fields[0].values, exact)).toBeLessThan(1e-4);
    await model.close();
  });

  test("can be saved over its own file, with the direction that it never used", async () => {
    const model = await openLarge();
    await model.save(path);
    expect(await readContainer(path)).toEqual(data);
    expect(await fieldOf(model, { direction: "to" })).toEqual(expected.to);
    await model.close();
  });

  test.skipIf(!existsSync("/proc/self/fd"))("lets its file go when closed or refused", async () => {
    const isHeld = () =>
      readdirSync("/proc/self/fd")
        .map((descriptor) => `/proc/self/fd/${descriptor}`)
        .some((link) => existsSync(link) && readlinkSync(link) === path);
    const model = await openLarge();
    expect(isHeld()).toBe(true);
    await model.close();
    await expectRefusal(open(path, { zones: "none" }), /none/);
    await expectRefusal(open(path, { profile: "walk" }), /not made with/);
    expect(isHeld()).toBe(false);
  });
});

test("a model that lacks any field of its format is refused as damaged", async () => {
  const saved = await readContainer(fixture("scenario"));
  const { from } = saved.hierarchies;
  const parts = [from, from.graph, from.top, from.chunks[0], from.rowOffsets, from.refinement];
  for (const part of parts) {
    for (const [key, value] of Object.entries(part)) {
      if (key === "top" || key === "refinement") continue;
      delete part[key];
      await writeContainer(file("lacking.hx"), saved);
      await expectRefusal(open(file("lacking.hx")), /lacking\.hx is damaged/);
      part[key] = value;
    }
  }
});

test("a caller's network comes back with its plain arrays and its own fields", async () => {
  const edges = { from: [0], to: [1], cost: [5], lanes: Uint8Array.of(2) };
  const network = {
    nodeCount: 2,
    ids: ["a", "b"],
    columns: [],
    edges,
    inventedIds: true,
    by: "me",
  };
  await (await open(network)).save(file("own.hx"));
  expect((await open(file("own.hx"))).network).toEqual(network);
});

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { readContainer } from "@hierx/io";
import { describe, expect, test } from "vitest";
import { allCosts, column, gravity, relativeError, transposed } from "./support/networks.mjs";
import { answersOf, releasedNetwork } from "./support/released.mjs";
import { setUp } from "./support/setup.mjs";

const { open, file } = setUp();
const fixture = (name) => fileURLToPath(new URL(`fixtures/0.1.0/${name}`, import.meta.url));
const expected = JSON.parse(gunzipSync(readFileSync(fixture("expected.json.gz"))));
const stored = { evaluation: "stored" };

describe.each(Object.keys(expected))("the model %s, saved by release 0.1.0,", (name) => {
  const path = fixture(`${name}.hx`);
  const { info, fields } = expected[name];

  test("gives the release's fields and scenario at every node", async () => {
    const model = await open(path, stored);
    expect(model.info()).toMatchObject(info);
    const answers = await answersOf(model, Object.keys(fields), stored);
    for (const [direction, byKind] of Object.entries(fields)) {
      for (const [kind, values] of Object.entries(byKind)) {
        const found = answers[direction][kind];
        const wrong = values.filter((value, at) => !(Math.abs(found[at] - value) <= 1e-6 * value));
        expect([found.length, wrong], `${direction} ${kind}`).toEqual([values.length, []]);
      }
    }
    await model.close();
  });

  test("really approximates", async () => {
    const { network, settings } = await readContainer(path);
    const isZone = (node) => settings.zones?.includes(node) ?? true;
    const onZones = (values) => values.map((value, node) => (isZone(node) ? value : 0));
    const costs = allCosts(network);
    const exact = gravity(
      settings.direction === "to" ? transposed(costs) : costs,
      (cost) => (cost + 60) ** -2,
      onZones(column(network, "people")),
    );
    const error = relativeError(fields[settings.direction].power, onZones(exact));
    expect(error).toBeGreaterThan(1e-3);
    expect(error).toBeLessThan(0.2);
  });

  test("is saved again with the same data under the same names", async () => {
    const model = await open(path, stored);
    await model.save(file("again.hx"));
    await model.close();
    expect(await readContainer(file("again.hx"))).toEqual(await readContainer(path));
  });
});

test.each([
  ["both-directions", true],
  ["zones-codes", false],
])("the network of %s comes back whole", async (name, directed) => {
  const model = await open(fixture(`${name}.hx`), stored);
  expect(model.network).toEqual(releasedNetwork(directed));
  await model.close();
});

test("the saved scenario holds every trace that an update can leave", async () => {
  const { from } = (await readContainer(fixture("scenario.hx"))).hierarchies;
  const { blocks, tears } = from.refinement;
  const traces = [from.top.places, from.cutOff, from.ungrouped, blocks, tears.rows, tears.cells];
  expect(traces.map(({ length }) => length > 0)).toEqual(traces.map(() => true));
});

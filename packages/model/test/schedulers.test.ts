// Every job of the product, on schedulers that were written against release 0.1.0.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { buildCutoff, measureError } from "@hierx/eval";
import { errorAnatomy } from "@hierx/eval/experiments";
import { createGraph } from "@hierx/graph";
import { buildHierarchy } from "@hierx/hierarchy";
import { exampleTown, openModel } from "@hierx/model";
import { inlineScheduler } from "@hierx/parallel";
import { describe, expect, test } from "vitest";
import { copyingScheduler, sharingScheduler } from "../../parallel/test/schedulers.mjs";
import { lattice, POWER } from "./support/networks.mjs";
import { releasedNetwork, scheme } from "./support/released.mjs";

const fixture = fileURLToPath(new URL("fixtures/0.1.0/both-directions.hx", import.meta.url));
const values = ({ fields }) => fields.map((field) => [field.values, field.error]);

async function using(source, options, use) {
  const model = await openModel(source, options);
  return use(model).finally(() => model.close());
}

async function fieldsAndScenario(model, options) {
  const call = { decay: POWER, check: 4, ...options };
  const columns = ["people", "jobs"];
  const {
    change,
    error,
    model: changed,
  } = await model.scenario({ ...call, column: "people", changes: scheme(model.network) });
  await changed.close();
  return [
    values(await model.access({ ...call, columns })),
    values(await model.access({ ...call, columns: ["jobs"], measure: "2sfca", demand: "people" })),
    change,
    error,
  ];
}

const stored = { evaluation: "stored" };
const few = (network) => ({
  name: "few",
  values: Array.from(network.ids, (_, node) => Number(node % 97 === 5)),
});

function street(nodeCount) {
  const from = Uint32Array.from({ length: nodeCount - 1 }, (_, node) => node);
  return createGraph({
    nodeCount,
    from,
    to: from.map((node) => node + 1),
    cost: from.map((node) => 1 + (node % 7)),
  });
}

const town = exampleTown({ radius: 3000 });

const WORK = {
  "a town that is worth sharing out": (scheduler) =>
    using(town, { scheduler }, async (model) => [
      values(await model.access({ columns: ["jobs"], decay: POWER, evaluation: "exact" })),
      values(await model.access({ columns: ["jobs"], decay: POWER, evaluation: "folded" })),
    ]),
  "the check of a very long street": (scheduler) => {
    const graph = street(300_000);
    const activity = new Float64Array(graph.nodeCount).fill(1);
    const decay = { name: "step", cutoff: 40 };
    return measureError(graph, { activities: [activity], fields: [activity], decay, scheduler });
  },
  "a baseline and an experiment": async (scheduler) => {
    const graph = street(200);
    const activity = new Float64Array(200).fill(1);
    const decay = { name: "exponential", scale: 50 };
    const baseline = await buildCutoff(graph, { decay, radius: 60, scheduler });
    const hierarchies = { layered: await buildHierarchy(graph, { method: "layered" }) };
    const subject = { name: "street", activity, decays: [decay], hierarchies, samples: 10 };
    return [
      await (await baseline.operator(decay)).apply(activity),
      await errorAnatomy(graph, { ...subject, scheduler }),
    ];
  },
  "a saved model that approximates": (scheduler) =>
    using(fixture, { scheduler, ...stored }, (model) => fieldsAndScenario(model, stored)),
  "adaptive with pins": (scheduler) =>
    using(releasedNetwork(false), { scheduler, pins: [1007], ...stored }, (model) =>
      fieldsAndScenario(model, stored),
    ),
  layered: (scheduler) =>
    using(releasedNetwork(true), { scheduler, method: "layered" }, (model) =>
      fieldsAndScenario(model),
    ),
  "the default": (scheduler) =>
    using(releasedNetwork(true), { scheduler }, (model) => fieldsAndScenario(model)),
  "exact, from few destinations": (scheduler) =>
    using(lattice({ side: 20, directed: true }), { scheduler, method: "exact" }, async (model) =>
      values(await model.access({ columns: [few(model.network)], decay: POWER })),
    ),
};

const ran = new Set();

describe.each(Object.keys(WORK))("%s", (name) => {
  test("comes out the same on a scheduler that copies, and on one that shares", async () => {
    const expected = await WORK[name](inlineScheduler);
    for (const scheduler of [copyingScheduler(), sharingScheduler()]) {
      expect(isDeepStrictEqual(await WORK[name](scheduler), expected)).toBe(true);
      for (const job of scheduler.ran) ran.add(job.replace("+receipts", ""));
    }
  });
});

test("that was every job of the packages", () => {
  const packages = fileURLToPath(new URL("../..", import.meta.url));
  const sources = readdirSync(packages).flatMap((name) => {
    const folder = join(packages, name, "src");
    return readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
  });
  const jobs = sources
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => [...readFileSync(path, "utf8").matchAll(/name: "(.+)",\s+module: import/g)])
    .map(([, name]) => name);
  // That one takes a large file, and is tested with the container.
  expect([...ran, "hierx.fill"].sort()).toEqual(jobs.sort());
});

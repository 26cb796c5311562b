// Has a built checkout of release 0.1.0 save small models, and records the fields that it gives.
// Usage: node packages/model/scripts/make-released-fixtures.mjs CHECKOUT
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { answersOf, releasedNetwork, scheme } from "../test/support/released.mjs";

const released = (name, entry = "index") =>
  import(pathToFileURL(join(process.argv[2], "packages", name, "dist", `${entry}.js`)));
const { openModel } = await released("model");
const { reverseGraph } = await released("graph");
const { buildHierarchy } = await released("hierarchy");
const { encodeCosts } = await released("hierarchy", "internal");
const { readContainer, writeContainer } = await released("io");

const folder = fileURLToPath(new URL("../test/fixtures/0.1.0/", import.meta.url));
const path = (name) => join(folder, `${name}.hx`);
const expected = {};

async function record(name, directions) {
  const model = await openModel(path(name));
  const { seconds, warnings, bytes, ...info } = model.info();
  expected[name] = { info, fields: await answersOf(model, directions) };
  await model.close();
}

async function save(source, name, options) {
  const model = await openModel(source, options);
  await model.save(path(name));
  await model.close();
}

/**
 * Left to itself, `adaptive` stores a network exactly until its file has about 18 MB, and uses
 * 16-bit codes only above 32 MB. So its costs are replaced with coarse ones of the release's own.
 */
async function coarsen(name, directions, { codes }) {
  const data = await readContainer(path(name));
  const { zones, pins } = data.settings;
  const { graph } = data.hierarchies.from;
  for (const direction of directions) {
    const hierarchy = await buildHierarchy(direction === "to" ? reverseGraph(graph) : graph, {
      ratios: { origin: 4, destination: 2 },
      origins: zones,
      destinations: zones,
      pins,
    });
    const encoded = (chunk) => (codes ? { ...chunk, ...encodeCosts(chunk.costs) } : chunk);
    data.hierarchies[direction] = { ...hierarchy, chunks: hierarchy.chunks.map(encoded) };
  }
  await writeContainer(path(name), data);
  await save(path(name), name);
}

async function saveScenario(base, name) {
  const model = await openModel(path(base));
  const changes = scheme(model.network);
  const result = await model.scenario({ changes, column: "people", decay: "step:cutoff=300" });
  if (result.summary.update.rebuilt) throw new Error(`${name} was built again.`);
  await result.model.save(path(name));
  await Promise.all([result.model.close(), model.close()]);
  await record(name, ["from"]);
}

await mkdir(folder, { recursive: true });
await save(releasedNetwork(true), "both-directions", { pins: ["n7", "n210"] });
await coarsen("both-directions", ["from", "to"], { codes: false });
await record("both-directions", ["from", "to"]);
await saveScenario("both-directions", "scenario");

await save(releasedNetwork(false), "zones-codes", { zones: "zone", pins: [1063] });
await coarsen("zones-codes", ["from"], { codes: true });
await record("zones-codes", ["from"]);

const layered = { method: "layered", baseRadius: 40, overlap: 1.5 };
await save(releasedNetwork(true), "layered-to", {
  ...layered,
  direction: "to",
  zones: "zone",
  pins: ["n9"],
});
await record("layered-to", ["to"]);
await save(releasedNetwork(false), "layered", layered);
await record("layered", ["from"]);
await saveScenario("layered", "layered-scenario");

const short = (_, value) =>
  value instanceof Float64Array ? Array.from(value, (each) => +each.toPrecision(8)) : value;
await writeFile(join(folder, "expected.json.gz"), gzipSync(JSON.stringify(expected, short)));

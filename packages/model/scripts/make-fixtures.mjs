// Writes the saved models that the tests open, one per method, for the current format version.
// Those of released versions are kept as they are: they prove that old files still open.
import { readFile, rename } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { buildModel } from "@hierx/model";
import { fixtureNetwork } from "../test/support/networks.mjs";

const path = (name) => fileURLToPath(new URL(`../test/fixtures/${name}.hx`, import.meta.url));

for (const method of ["adaptive", "layered", "exact"]) {
  const model = await buildModel(fixtureNetwork(), { method, pins: ["n7"] });
  await model.save(path(method));
  await model.close();
  const bytes = await readFile(path(method));
  const name = `v${bytes.readUInt32LE(8)}-${method}`;
  await rename(path(method), path(name));
  console.log(`${name}.hx: ${bytes.length} bytes`);
}

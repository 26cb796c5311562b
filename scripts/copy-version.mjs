// Gives the packages' version to the two files that Changesets does not know.
import { readFileSync, writeFileSync } from "node:fs";

const inRoot = (path) => new URL(`../${path}`, import.meta.url);
const { version } = JSON.parse(readFileSync(inRoot("apps/cli/package.json"), "utf8"));

for (const [path, pattern] of [
  ["package.json", /(?<="version": ")[^"]+/],
  ["CITATION.cff", /(?<=^version: )\S+/m],
]) {
  writeFileSync(inRoot(path), readFileSync(inRoot(path), "utf8").replace(pattern, version));
}

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { findCircles } from "./support/circles.js";
import { filesUnder, isOurs, packages, readJson, root } from "./support/workspace.js";

const CORE = ["graph", "parallel", "sweep", "hierarchy", "operator"];
const LIBRARIES = [...CORE, "eval", "geodata", "io", "map"];
const MAY_IMPORT = {
  graph: [],
  parallel: [],
  sweep: ["graph", "parallel"],
  hierarchy: ["graph", "parallel", "sweep"],
  operator: ["graph", "parallel", "sweep", "hierarchy"],
  eval: CORE,
  geodata: ["graph", "parallel"],
  io: ["graph", "parallel", "geodata"],
  map: ["graph", "parallel", "geodata", "io"],
  model: LIBRARIES,
  server: [...LIBRARIES, "model"],
  cli: [...LIBRARIES, "model", "server"],
};
const IN_BROWSERS = ["graph", "sweep", "hierarchy", "operator"];

/** Apps are otherwise written as a user's program would be. */
const INTERNALS_FOR_APPS = { server: ["@hierx/map", "@hierx/parallel"] };

const packageOf = (specifier) => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

/** What is wrong with one import, if anything. */
function fault({ short, group, folder, manifest }, file, specifier) {
  if (specifier.startsWith(".")) {
    const inside = resolve(dirname(file), specifier).startsWith(folder + sep);
    return inside ? undefined : "leaves its package";
  }
  if (isBuiltin(specifier) || specifier === "@hierx/parallel/node") {
    if (IN_BROWSERS.includes(short)) return "needs Node";
    if (isBuiltin(specifier)) return undefined;
  }
  const name = packageOf(specifier);
  if (isOurs(name)) {
    if (!MAY_IMPORT[short].includes(name.replace("@hierx/", ""))) return "runs the wrong way";
    const isOpen = group === "packages" || INTERNALS_FOR_APPS[short]?.includes(name);
    if (specifier.includes("/internal") && !isOpen) return "is not public";
  }
  // The build copies what it needs of a development dependency into the package.
  const declared = { ...manifest.dependencies, ...manifest.devDependencies };
  return name in declared ? undefined : "is not a dependency";
}

const importsUnder = (folder) =>
  filesUnder(folder)
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".generated.ts"))
    .flatMap((file) =>
      ts
        .preProcessFile(readFileSync(file, "utf8"))
        .importedFiles.map(({ fileName }) => ({ file, specifier: fileName })),
    );

describe.each(packages)("$name", (owner) => {
  const imports = importsUnder(join(owner.folder, "src"));
  const dependencies = Object.entries(owner.manifest.dependencies ?? {});

  test("imports only from below", () => {
    const faults = imports.flatMap(({ file, specifier }) => {
      const why = fault(owner, file, specifier);
      return why ? [`${relative(root, file)}: ${specifier} ${why}`] : [];
    });
    expect(imports.length).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });

  test("has no circle among its folders and files", () => {
    expect(findCircles(join(owner.folder, "src"), imports)).toEqual([]);
  });

  test("uses every dependency", () => {
    const used = new Set(imports.map(({ specifier }) => packageOf(specifier)));
    expect(dependencies.filter(([name]) => !used.has(name))).toEqual([]);
  });

  test("pins its siblings, whose internal entries may change in any version", () => {
    const loose = dependencies.filter(([name, range]) => isOurs(name) && range !== "workspace:*");
    expect(loose).toEqual([]);
  });
});

test.each([
  ["graph", "@hierx/operator", "runs the wrong way"],
  ["model", "hierx", "runs the wrong way"],
  ["operator", "node:fs", "needs Node"],
  ["hierarchy", "@hierx/parallel/node", "needs Node"],
  ["server", "@hierx/graph/internal", "is not public"],
  ["io", "../../model/src/open.js", "leaves its package"],
  ["model", "commander", "is not a dependency"],
])("in %s, an import of %s %s", (short, specifier, why) => {
  const owner = packages.find((each) => each.short === short);
  expect(fault(owner, join(owner.folder, "src", "index.ts"), specifier)).toBe(why);
});

test.each([
  ["folders", { "a/x": "../b/x", "b/y": "../a/y" }, ["a/ b/"]],
  ["three folders", { "a/x": "../b/x", "b/x": "../c/x", "c/x": "../a/y" }, ["a/ b/ c/"]],
  ["inner folders", { "p/a/x": "../b/x", "p/b/y": "../a/y" }, ["p/a/ p/b/"]],
  ["a folder and a file", { top: "./a/x", "a/y": "../top" }, ["a/ top"]],
  ["files", { "a/x": "./y", "a/y": "./x" }, ["a/x a/y"]],
  ["a folder between two files", { front: "./a/x", "a/x": "../base" }, []],
])("the search for circles is right about %s", (_, links, expected) => {
  const imports = Object.entries(links).map(([name, specifier]) => ({
    file: join(root, `${name}.ts`),
    specifier: `${specifier}.js`,
  }));
  expect(findCircles(root, imports).map(({ members }) => members.join(" "))).toEqual(expected);
});

test("no package sets V8's flags, which are its host's", () => {
  const sources = packages.flatMap(({ folder }) => filesUnder(join(folder, "src")));
  const setters = sources.filter((file) =>
    readFileSync(file, "utf8").includes("setFlagsFromString"),
  );
  expect(setters).toEqual([]);
});

test("the root, which a git install gets, lists the outside dependencies of all packages", () => {
  const outside = packages
    .flatMap(({ manifest }) => Object.entries(manifest.dependencies ?? {}))
    .filter(([name]) => !isOurs(name));
  const listed = Object.entries(readJson(root, "package.json").dependencies);
  const asSet = (entries) => new Set(entries.map((entry) => entry.join("@")));
  expect(asSet(listed)).toEqual(asSet(outside));
});

test("the packages, the root and the citation file have one version", () => {
  const [cited] = readFileSync(join(root, "CITATION.cff"), "utf8").match(/(?<=^version: )\S+/m);
  const versions = packages.map(({ manifest }) => manifest.version);
  expect(new Set([...versions, readJson(root, "package.json").version])).toEqual(new Set([cited]));
});

// The packages against the declarations of release 0.1.0, which fixtures/ holds for good.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { folderOutside } from "../install/outside.js";
import { packages, root } from "../support/workspace.js";

const here = join(root, "test", "release");
const project = folderOutside();

// Any other type must fit both ways, since users both make and receive its values.
/** Users only pass these in, so they may come to allow more. */
const GIVEN =
  /(Options|Settings)$|^(ActivityFile|OriginsFile|Column|Change|Clip|Decay|DecayInput|DecaySpec|Measure|Method|ProfileName)$/;
/** Users only receive these, so they may come to hold more. */
const RECEIVED =
  /(Summary|Report|Error|Info|Hierarchy)$|^(AccessResult|ScenarioResult|Field|Impact|Placed\w+|Server|Snapped|Snapper|Table|Layer|StoredOperator|ExactOperator)$/;
/** The release's comment on `Hierarchy` promised these fields, and called the others storage. */
const HIERARCHY = `export interface Hierarchy {
  readonly method: "layered" | "adaptive";
  readonly nodeCount: number;
  readonly directed: boolean;
  readonly graph: Graph;
  readonly isOrigin: Uint8Array;
  readonly isDestination: Uint8Array;
  readonly entries: number;
  readonly nodesExplored: number;
}`;

function parseReport(file, report) {
  const text = report
    .replace(/^export type Hierarchy = .*/m, HIERARCHY)
    .replace(
      /^interface (Adaptive|Layered)Hierarchy .*?^\}|^interface Common \{\s+readonly .*?^\}/gms,
      "",
    );
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const declared = source.statements.map((node) => {
    const holder = node.exportClause?.elements[0] ?? node.declarationList?.declarations[0] ?? node;
    const isPassedOn = ts.isExportDeclaration(node);
    // The report does not show that this class was exported as a type only.
    const isTypeOnly = holder.name.text === "Model";
    const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    const isExported = node.getText().startsWith("export ");
    const name = holder.name.text;
    return { node, name, isPassedOn, isExported, isValue: !isType && !isPassedOn && !isTypeOnly };
  });
  return { file, specifier: text.match(/^\/\/ (\S+)/)[1], text, declared };
}

const reports = readdirSync(join(here, "fixtures"))
  .filter((file) => file.endsWith(".d.ts"))
  .map((file) => parseReport(file, readFileSync(join(here, "fixtures", file), "utf8")));

const exporterOf = (name) =>
  reports.find(({ declared }) =>
    declared.some((each) => each.name === name && each.isExported && !each.isPassedOn),
  );

/** The release's declaration as `Was_NAME`, and lines that compile only if today's can stand in. */
function checksOf({ node, name, isValue }) {
  const was = `Was_${name}`;
  const text = node
    .getText()
    .replace("export ", "declare ")
    .replace(new RegExp(`\\b${name}\\b`), was);
  const fits = (label, from, to) => `function ${name}_${label}(it: ${from}): ${to} { return it; }`;
  const lines = [text];
  if (isValue) {
    // A list of names may grow.
    const isList = /^export const \w+: readonly \[/.test(node.getText());
    const [now, then] = [`typeof ${name}`, `typeof ${was}`];
    lines.push(
      isList ? fits("holds", `(${then})[number]`, `(${now})[number]`) : fits("serves", now, then),
    );
    if (!ts.isClassDeclaration(node)) return lines;
  }
  const list = node.typeParameters
    ? `<${node.typeParameters.map((_, at) => `{ t${at}: 1 }`)}>`
    : "";
  const [now, then] = [name + list, was + list];
  const isClass = ts.isClassDeclaration(node);
  if (!GIVEN.test(name)) lines.push(fits("is_read", now, then));
  if (!RECEIVED.test(name) && !isClass) lines.push(fits("is_made", then, now));
  // An optional key that is lost would pass both of those.
  if (!ts.isTypeAliasDeclaration(node)) lines.push(fits("keys", `keyof ${then}`, `keyof ${now}`));
  return lines;
}

/**
 * A module that restates a report. Within it an exported name means today's export, as it does in
 * a user's program.
 */
function restate({ specifier, text, declared }) {
  const own = new Set(declared.map(({ name }) => name));
  const borrowed = [...new Set(text.match(/\b[A-Z]\w+/g))].filter((name) => !own.has(name));
  const importOf = (name, from) => `import type { ${name} } from "${from}";`;
  return [
    ...borrowed.filter(exporterOf).map((name) => importOf(name, exporterOf(name).specifier)),
    ...declared.flatMap((each) => {
      if (!each.isExported) return [`declare ${each.node.getText()}`];
      return [importOf(each.name, specifier), ...(each.isPassedOn ? [] : checksOf(each))];
    }),
  ].join("\n");
}

const BROKEN = {
  "a lost export": ["export function shortestCosts", "export function shortCosts"],
  "a lost option": ["spacing?: number;", "spacing?: number; colour?: string;"],
  "a lost result": ["oldToNew: Uint32Array;", "oldToNew: Uint32Array; order: Uint32Array;"],
  "a narrowed argument": ["seededRandom(seed: number)", "seededRandom(seed: number | string)"],
  "a newly required key": ["side: number;", "side?: number;"],
};
const brokenFile = (name) => `${name.replaceAll(" ", "-")}.ts`;
const checkFile = ({ file }) => file.replace(".d.ts", ".ts");

let program: ts.Program;
function faultsOf(file) {
  const source = program.getSourceFile(join(project, file));
  return [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ].map(({ start, messageText }) => {
    const line = source.text.split("\n")[source.getLineAndCharacterOfPosition(start).line];
    return `${line}\n${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

beforeAll(() => {
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  for (const { name, folder } of packages) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(folder, link, "junction");
  }
  const graph = reports.find(({ file }) => file === "graph.d.ts");
  const files = [
    ...reports.map((report) => [checkFile(report), restate(report)]),
    ...Object.entries(BROKEN).map(([name, [part, other]]) => [
      brokenFile(name),
      restate(parseReport(graph.file, graph.text.replace(part, other))),
    ]),
  ];
  for (const [file, text] of files) writeFileSync(join(project, file), text);
  cpSync(join(here, "program.ts"), join(project, "program.ts"));
  const names = [...files.map(([file]) => file), "program.ts"].map((file) => join(project, file));
  program = ts.createProgram(names, {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: ["node"],
    typeRoots: [join(root, "node_modules", "@types")],
  });
});

const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: "utf8" });

test.each(reports)("$specifier has types that can stand in for the release's", (report) => {
  expect(faultsOf(checkFile(report))).toEqual([]);
});

test.each(Object.keys(BROKEN))("that comparison would notice %s", (name) => {
  expect(faultsOf(brokenFile(name))).not.toEqual([]);
});

test.each(reports)("$specifier still exports the release's values", ({ specifier, declared }) => {
  const isValue = ({ name, isPassedOn, isExported, isValue }) =>
    isPassedOn
      ? exporterOf(name).declared.find((each) => each.name === name).isValue
      : isExported && isValue;
  const script = `console.log(Object.keys(await import("${specifier}")).join())`;
  const exported = node("--input-type=module", "-e", script).trim().split(",");
  const promised = declared.filter(isValue).map(({ name }) => name);
  expect(promised.length).toBeGreaterThan(0);
  expect(promised.filter((name) => !exported.includes(name))).toEqual([]);
});

test("a program written for the release compiles, and its own checks pass", () => {
  expect(faultsOf("program.ts")).toEqual([]);
  program.emit(program.getSourceFile(join(project, "program.ts")));
  expect(node("program.js").trim()).toBe("done");
});

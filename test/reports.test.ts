// The reports in api/ are what users may rely on. After a deliberate change, run the script `api`.
import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { createProgram } from "../apps/cli/src/program.js";
import { readDeclarations } from "./support/declarations.js";
import { packages, root } from "./support/workspace.js";

const entries = packages.flatMap(({ name, short, folder, manifest }) =>
  Object.entries(manifest.exports ?? {})
    .filter(([subpath]) => !subpath.includes("/internal"))
    .map(([subpath, files]) => ({
      specifier: posix.join(name, subpath),
      report: `${posix.join(short, subpath).replaceAll("/", "-")}.d.ts`,
      types: join(folder, files.types),
      code: join(folder, files.default),
    })),
);
const declarationsOf = readDeclarations(entries.map(({ types }) => types));

const load = (specifier) =>
  import(pathToFileURL(entries.find((entry) => entry.specifier === specifier).code).href);

const expectReport = (name, text) =>
  expect(text).toMatchFileSnapshot(join(root, "api", name), "run `pnpm run api` if this is meant");

const REPORTS = [...entries.map(({ report }) => report), "cli.txt", "openapi.json"];
const found = existsSync(join(root, "api")) ? readdirSync(join(root, "api")) : [];

test("no report outlives its entry", () => {
  expect(found.filter((name) => !REPORTS.includes(name))).toEqual([]);
});

test.each(entries)("$specifier is as reported", async ({ specifier, report, types }) => {
  const declarations = declarationsOf(types);
  for (const name of Object.keys(await load(specifier))) {
    expect(declarations).toMatch(new RegExp(`^export (\\w+|\\{) ${name}\\b`, "m"));
  }
  await expectReport(report, `// ${specifier}\n\n${declarations}`);
});

/** Names, choices and defaults, but no wording: help may be improved freely. */
function describeCommand(command, parents = []) {
  const path = [...parents, command.name()];
  const details = ({ mandatory, argChoices, defaultValue, envVar, conflictsWith }) =>
    [
      mandatory && "required",
      argChoices && `one of ${argChoices.join(", ")}`,
      defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
      envVar && `or $${envVar}`,
      conflictsWith?.length && `not with ${conflictsWith.join(", ")}`,
    ].filter(Boolean);
  const operands = command.registeredArguments.map((operand) => {
    const name = operand.argChoices?.join("|") ?? operand.name() + (operand.variadic ? "..." : "");
    return operand.required ? `<${name}>` : `[${name}]`;
  });
  const options = command.options.map((option) => [option.flags, ...details(option)].join("; "));
  return [
    [[...path, ...operands].join(" "), ...options.sort()].join("\n  "),
    ...command.commands.flatMap((child) => describeCommand(child, path)),
  ];
}

test("the commands and their options are as reported", async () => {
  await expectReport("cli.txt", `${describeCommand(createProgram()).join("\n\n")}\n`);
});

test("the OpenAPI document is as reported", async () => {
  const { exampleTown, openModel } = await load("@hierx/model");
  const { startServer } = await load("@hierx/server");
  const model = await openModel(exampleTown({ radius: 1000 }), { workers: 1 });
  const server = await startServer(model, { port: 0 });
  try {
    const document = await (await fetch(`${server.url}/v1/openapi.json`)).json();
    await expectReport("openapi.json", `${JSON.stringify(document, null, 2)}\n`);
  } finally {
    await server.close();
    await model.close();
  }
});

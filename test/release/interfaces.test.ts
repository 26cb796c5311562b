// The command and the HTTP API against release 0.1.0. Nothing in fixtures/ is ever written again:
// it is that release's api/ folder, and what survey.mjs found in that release.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Option } from "commander";
import { beforeAll, describe, expect, test } from "vitest";
import { createProgram } from "../../apps/cli/src/program.js";
import { readJson, root } from "../support/workspace.js";
import { RUNS, SERVE, survey } from "./survey.mjs";

const fixtures = join(root, "test", "release", "fixtures");
const surveyed = readJson(fixtures, "survey.json");
const document = readJson(fixtures, "openapi.json");
const commands = readFileSync(join(fixtures, "cli.txt"), "utf8")
  .trim()
  .split(/\r?\n\r?\n/)
  .map((block) => {
    const [usage, ...lines] = block.split(/\r?\n +/);
    const options = lines.map((line) => {
      const [flags, ...details] = line.split("; ");
      const detail = (start) => details.find((each) => each.startsWith(start))?.slice(start.length);
      return { was: new Option(flags), detail };
    });
    return { usage, options };
  });

describe.each(commands)("$usage", ({ usage, options }) => {
  const words = usage.split(" ").slice(1);
  const command = words
    .filter((word) => /^\w/.test(word))
    .reduce(
      (parent, name) => parent.commands.find((each) => each.name() === name),
      createProgram(),
    );

  test("takes the same operands, and requires nothing more", () => {
    const operands = words.filter((word) => !/^\w/.test(word));
    expect(command.registeredArguments.length).toBeGreaterThanOrEqual(operands.length);
    for (const [at, { required, variadic }] of command.registeredArguments.entries()) {
      if (required) expect(operands[at]).toMatch(/^</);
      if (operands[at]?.includes("...")) expect(variadic).toBe(true);
    }
    const wereRequired = options.filter(({ detail }) => detail("required") !== undefined);
    const required = command.options.filter(({ mandatory }) => mandatory);
    expect(wereRequired.map(({ was }) => was.long)).toEqual(
      expect.arrayContaining(required.map(({ long }) => long)),
    );
  });

  test("keeps each flag, with its values, its default and the flags that it goes with", () => {
    const released = options.map(({ was }) => was.attributeName());
    for (const { was, detail } of options) {
      const now = command.options.find(({ long }) => long === was.long);
      const { long, required, variadic } = was;
      expect(now, long).toMatchObject({
        required,
        variadic,
        ...(was.short && { short: was.short }),
      });
      if (now.argChoices) {
        expect(now.argChoices, long).toEqual(expect.arrayContaining(detail("one of ").split(", ")));
      }
      expect(JSON.stringify(now.defaultValue), long).toBe(detail("default "));
      if (detail("or $")) expect(now.envVar, long).toBe(detail("or $"));
      const conflicts = now.conflictsWith.filter((name) => released.includes(name));
      expect(detail("not with ")?.split(", ") ?? [], long).toEqual(
        expect.arrayContaining(conflicts),
      );
    }
  });
});

test("the survey uses every flag and every route of the release", () => {
  const used = new Set([...RUNS, SERVE, "--json --version"].flatMap((line) => line.split(" ")));
  const flags = commands.flatMap(({ options }) => options.map(({ was }) => was));
  expect(flags.filter(({ long, short }) => !used.has(long) && !used.has(short))).toEqual([]);
  const called = Object.keys(surveyed).map((name) => name.split(" ", 2).join(" "));
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const method of Object.keys(methods)) {
      expect(called).toContain(`${method.toUpperCase()} ${path}`);
    }
  }
});

describe("what the release gave is still given", () => {
  let found = {};
  beforeAll(async () => {
    found = await survey(root);
  });

  test.each(Object.keys(surveyed))("%s", (name) => {
    // A key that was null may have a value now.
    const keys = new Set(found[name].flatMap((key) => [key, key.split(": ")[0]]));
    expect(surveyed[name].filter((key) => !keys.has(key))).toEqual([]);
  });
});

/** Where a schema no longer has a key or a choice, or, for a request, requires more than it did. */
function losses(was, now, isRequest, path) {
  if (was === null || typeof was !== "object") return [];
  if (now === undefined) return [`${path} is gone`];
  return Object.entries(was).flatMap(([key, part]) => {
    const at = `${path}/${key}`;
    if (key === "enum")
      return part
        .filter((each) => now.enum?.includes(each) === false)
        .map((each) => `${at} lacks ${each}`);
    if (key === "required" && Array.isArray(part)) {
      const [fewer, more] = isRequest ? [now.required ?? [], part] : [part, now.required ?? []];
      return fewer.filter((name) => !more.includes(name)).map((name) => `${at} differs in ${name}`);
    }
    if (key === "parameters") {
      const named = (list = []) => Object.fromEntries(list.map((each) => [each.name, each]));
      return losses(named(part), named(now.parameters), true, at);
    }
    if (key === "operationId" && now[key] !== part) return [`${at} has changed`];
    return losses(part, now[key], isRequest || /^Change$|Request$/.test(key), at);
  });
}

test("the OpenAPI document has all that it had", async () => {
  const { exampleTown, openModel } = await import("../../packages/model/dist/index.js");
  const { startServer } = await import("../../apps/server/dist/index.js");
  const model = await openModel(exampleTown({ radius: 1000 }), { workers: 1 });
  const server = await startServer(model, { port: 0 });
  try {
    const now = await (await fetch(`${server.url}/v1/openapi.json`)).json();
    expect(losses(document, now, false, "")).toEqual([]);
    delete now.paths["/v1/decay"];
    now.components.schemas.FieldRequest.required.push("decay");
    expect(losses(document, now, false, "")).toEqual([
      "/paths//v1/decay is gone",
      "/components/schemas/FieldRequest/required differs in decay",
    ]);
  } finally {
    await server.close();
    await model.close();
  }
});

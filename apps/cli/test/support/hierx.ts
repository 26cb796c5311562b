import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const BIN = fileURLToPath(new URL("../../dist/hierx.js", import.meta.url));
export const POWER = "power:offset=300,exponent=2";

/** Splits a command line at spaces. What is put in with `${}` stays one argument. */
export function args(texts, ...values) {
  return texts.flatMap((text, index) => [
    ...text.split(/\s+/).filter(Boolean),
    ...values.slice(index, index + 1).map(String),
  ]);
}

/** The built command, run as a user runs it, in a folder that goes when the test file ends. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-cli-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  const run = (command, list) =>
    new Promise((resolve) =>
      execFile(command, list, { cwd: folder }, (error, stdout, stderr) =>
        resolve({ code: error ? error.code : 0, stdout, stderr }),
      ),
    );
  const hierx = (...line) => run(process.execPath, [BIN, ...args(...line)]);
  return {
    path,
    run,
    hierx,
    /** Expects success, and gives the summary, which must be all of standard output. */
    async json(...line) {
      const { code, stdout, stderr } = await run(process.execPath, [
        BIN,
        ...args(...line),
        "--json",
      ]);
      expect(code, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    write(name, text) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), text);
    },
  };
}

/** For files with no quoted cells. */
export function readRows(path) {
  const lines = readFileSync(path, "utf8").trim().split(/\r?\n/);
  const [names, ...rows] = lines.map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));
}

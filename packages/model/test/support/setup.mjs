import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, openModel } from "@hierx/model";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { afterAll, expect } from "vitest";

/** A folder and threads for one test file, removed when it ends. */
export function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-model-"));
  const scheduler = createWorkerScheduler({ workers: 2 });
  afterAll(async () => {
    await scheduler.close();
    rmSync(folder, { recursive: true });
  });
  return {
    open: (source, options) => openModel(source, { scheduler, ...options }),
    file(name, text) {
      if (text !== undefined) writeFileSync(join(folder, name), text);
      return join(folder, name);
    },
  };
}

export async function expectRefusal(promise, pattern) {
  await expect(promise).rejects.toThrow(pattern);
  await expect(promise).rejects.toBeInstanceOf(InputError);
}

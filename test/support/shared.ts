import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, test } from "vitest";

const root = fileURLToPath(new URL("../../../shared", import.meta.url));

/** A path in the folder of real data and measuring tools that sits beside the checkout. */
export const shared = (...parts) => join(root, ...parts);

/** A suite that needs something from outside: skipped loudly without it, and failed in CI. */
export function describeWith(what, available, name, body) {
  if (available) return describe(name, body);
  if (process.env.CI) {
    return test(name, () => {
      throw new Error(`${what} is missing, and CI must not skip the tests that need it.`);
    });
  }
  console.warn(`SKIPPED "${name}": ${what} is missing.`);
  return describe.skip(name, () => test("needs it", () => {}));
}

export const describeWithShared = (name, body) =>
  describeWith(`The data folder ${root}`, existsSync(join(root, "data")), name, body);

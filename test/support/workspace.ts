import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), "utf8"));

/** Every published package. `short` is the name of its folder. */
export const packages = ["packages", "apps"].flatMap((group) =>
  readdirSync(join(root, group), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name: short }) => {
      const folder = join(root, group, short);
      const manifest = readJson(folder, "package.json");
      return { name: manifest.name, short, group, folder, manifest };
    }),
);

export const isOurs = (name) => packages.some((each) => each.name === name);

export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name));

import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "@hierx/graph";

/** The table of that name in a folder, in any case and any of the table formats. */
export async function tableIn(folder: string, name: string): Promise<string | undefined> {
  const pattern = new RegExp(`^${name}\\.((csv|tsv)(\\.gz)?|xlsx)$`, "i");
  const found = (await readdir(folder)).filter((file) => pattern.test(file)).sort();
  if (found.length > 1) {
    throw new InputError(`${folder} holds both ${found[0]} and ${found[1]}; remove one of them.`);
  }
  return found[0] && join(folder, found[0]);
}

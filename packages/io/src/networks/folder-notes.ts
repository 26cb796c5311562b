import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";

/** What the two tables of a network folder cannot say. The file is optional. */
export const NOTES_FILE = "network.json";

export interface FolderNotes
  extends Partial<Pick<Network, "directed" | "costUnit" | "attribution">> {
  /** The column `edge` of the edge table is hierx's own. */
  numbered?: boolean;
  /** The table `bends` belongs to these edges. */
  bends?: boolean;
}

export async function readFolderNotes(folder: string): Promise<FolderNotes> {
  const path = join(folder, NOTES_FILE);
  const text = await readFile(path, "utf8").catch(() => "{}");
  try {
    const { directed, costUnit, attribution, numbered, bends } = JSON.parse(text.trim());
    return {
      directed: typeof directed === "boolean" ? directed : undefined,
      costUnit: costUnit === "seconds" ? costUnit : undefined,
      attribution: typeof attribution === "string" ? attribution : undefined,
      numbered: numbered === true,
      bends: bends === true,
    };
  } catch {
    throw new InputError(`${path} is not a JSON object; correct or remove it.`);
  }
}

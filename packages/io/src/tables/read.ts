import { InputError, type RunOptions } from "@hierx/graph";
import { parseCsv } from "./csv.js";
import { readBytes, startsWith } from "./file.js";
import type { Table } from "./table.js";

/** A table held in memory. `source` names it in messages. */
export async function parseTable(data: Uint8Array, source: string): Promise<Table> {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  if (startsWith(bytes, "\xd0\xcf\x11\xe0")) {
    throw new InputError(`${source} is an old or encrypted Excel file; save it as xlsx or CSV.`);
  }
  return parseCsv(bytes, source);
}

/** Reads CSV in any usual dialect, gzipped or not, or a sheet of an xlsx file. */
export async function readTable(path: string, options: RunOptions = {}): Promise<Table> {
  return parseTable(await readBytes(path, options), path);
}

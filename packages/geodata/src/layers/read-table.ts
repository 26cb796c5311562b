import { InputError, type RunOptions } from "@hierx/graph";
import { readBytes, startsWith } from "../files/bytes.js";
import { openZip } from "../files/zip.js";
import { parseCsv } from "../formats/csv/read.js";
import { choose, splitChoice } from "../tables/choice.js";
import type { Table } from "../tables/table.js";

export const TABLE_ENDING = /\.(csv|tsv|txt|dat)$/i;

/** The files of an archive that may be its table, without the notes that agencies pack beside it. */
function tablesAmong(names: string[]): string[] {
  const tests = [
    /(^|\/)stops\.txt$/,
    /(-Data|_data_with_overlays.*|_with_ann)\.csv$/,
    /\.(csv|tsv)$/i,
    TABLE_ENDING,
  ];
  return (
    tests.map((test) => names.filter((name) => test.test(name))).find(({ length }) => length > 0) ??
    []
  );
}

/** A table in a file's bytes. `wanted` is a sheet, or a file within a zip. */
export async function tableFromBytes(
  bytes: Buffer,
  source: string,
  wanted?: string,
): Promise<Table> {
  if (startsWith(bytes, "\xd0\xcf\x11\xe0")) {
    throw new InputError(`${source} is an old or encrypted Excel file; save it as xlsx or CSV.`);
  }
  if (!startsWith(bytes, "PK\x03\x04")) {
    if (wanted === undefined) return parseCsv(bytes, source);
    throw new InputError(`${source} holds one table only; leave out #${wanted}.`);
  }
  const archive = await openZip(bytes, source);
  if (archive.has("xl/workbook.xml")) {
    return (await import("../formats/xlsx/read.js")).readWorkbook(archive, source, wanted);
  }
  if (archive.has("content.xml") || archive.has("xl/workbook.bin")) {
    throw new InputError(`${source} is an ods or xlsb workbook; save it as xlsx or CSV.`);
  }
  const files = [...archive.keys()];
  const names =
    wanted === undefined ? tablesAmong(files) : files.filter((name) => TABLE_ENDING.test(name));
  const name = names[choose(source, names, wanted)];
  return parseCsv(await (archive.get(name) as () => Promise<Buffer>)(), `${source}#${name}`);
}

/** A table held in memory. `source` names it in messages. */
export function parseTable(data: Uint8Array, source: string): Promise<Table> {
  return tableFromBytes(Buffer.from(data.buffer, data.byteOffset, data.length), source);
}

/** Reads CSV in any usual dialect, gzipped or zipped too, or xlsx. `file#name` chooses a sheet. */
export async function readTable(path: string, options: RunOptions = {}): Promise<Table> {
  const { file, wanted } = splitChoice(path);
  return tableFromBytes(await readBytes(file, options), file, wanted);
}

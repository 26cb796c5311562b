import { isUtf8 } from "node:buffer";
import { InputError } from "@hierx/graph";
import iconv from "iconv-lite";
import { toUtf8 } from "../../files/encoding.js";
import type { Cell } from "../../tables/cells.js";
import { createTable, type Table } from "../../tables/table.js";
import { statedEncoding } from "./code-pages.js";

const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
const LANGUAGE_BYTE = 29;

function numberCell(text: string): Cell {
  // Stars stand for no value. Long whole numbers are ids, which a float would round.
  if (/^\**$/.test(text)) return "";
  const long = /^(-?\d{16,})(\.0*)?$/.exec(text)?.[1];
  return long ?? (Number.isFinite(Number(text)) ? Number(text) : text);
}

/** The attributes of a shapefile, and which of its records they belong to. */
export async function readDbf(dbf: Buffer, source: string, cpg?: string) {
  const damaged = new InputError(
    `${source} has a truncated or damaged .dbf file; export it again.`,
  );
  if (dbf.length < DESCRIPTOR_BYTES) throw damaged;
  const [recordCount, start, stride] = [
    dbf.readUInt32LE(4),
    dbf.readUInt16LE(8),
    dbf.readUInt16LE(10),
  ];
  if (stride === 0 || start + recordCount * stride > dbf.length) throw damaged;

  const { encoding: stated, unknown } = statedEncoding(dbf[LANGUAGE_BYTE], cpg);
  const text = dbf.subarray(start, start + recordCount * stride);
  // Writers cut text at the field's width, even in the middle of a letter.
  const guess =
    stated || isUtf8(text) ? undefined : await toUtf8(text.subarray(0, 2 ** 24), source);
  const decode = (bytes: Buffer): string => {
    const end = bytes.indexOf(0);
    const used = end < 0 ? bytes : bytes.subarray(0, end);
    const plain = stated ? used.every((byte) => byte < 128) : isUtf8(used);
    return (plain ? used.toString() : iconv.decode(used, stated ?? "cp1252")).trim();
  };

  const fields: { name: string; type: string; offset: number; length: number }[] = [];
  let offset = 1;
  for (
    let at = DESCRIPTOR_BYTES;
    at + DESCRIPTOR_BYTES <= start && dbf[at] !== END_OF_FIELDS;
    at += DESCRIPTOR_BYTES
  ) {
    const [type, length] = [String.fromCharCode(dbf[at + 11]), dbf[at + 16]];
    fields.push({ name: decode(dbf.subarray(at, at + 11)), type, offset, length });
    offset += length;
  }
  if (offset > stride) throw damaged;

  const records = Uint32Array.from({ length: recordCount }, (_, record) => record).filter(
    (record) => dbf[start + record * stride] !== DELETED,
  );
  const cell = ({ type, offset, length }: (typeof fields)[number], row: number): Cell => {
    const at = start + records[row] * stride + offset;
    const value = decode(dbf.subarray(at, at + length));
    if (type === "L") return /[TY]/i.test(value) ? 1 : /[FN]/i.test(value) ? 0 : "";
    return type === "N" || type === "F" ? numberCell(value) : value;
  };
  const table: Table = createTable({
    source,
    rowCount: records.length,
    names: fields.map(({ name }) => name),
    cells: (column) => ({ at: (row) => cell(fields[column], row) }),
    rowName: (row) => `feature ${records[row] + 1}`,
    garbled: guess && (guess.garbled || unknown !== undefined),
    warnings:
      guess && unknown
        ? [
            `${source} states ${unknown}, which is not known, so its text may show wrongly; its numbers are not affected.`,
          ]
        : guess?.warnings,
  });
  return { table, records, recordCount };
}

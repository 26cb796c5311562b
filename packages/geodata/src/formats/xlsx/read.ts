import { posix } from "node:path";
import { InputError } from "@hierx/graph";
import { SaxesParser } from "saxes";
import { listed, quoted } from "../../base/phrases.js";
import type { Archive } from "../../files/zip.js";
import type { Cell, Grid } from "../../tables/cells.js";
import { choose } from "../../tables/choice.js";
import { gridTable } from "../../tables/grid-table.js";
import { MAX_COLUMNS } from "../../tables/header.js";
import type { Table } from "../../tables/table.js";

type Attributes = Record<string, string | undefined>;

const MAX_ROWS = 2 ** 20;
const MAX_CELLS = 2 ** 26;
const MAX_DEPTH = 32;
const PIECE_BYTES = 2 ** 20;

const damaged = (source: string): InputError =>
  new InputError(`${source} is not a sound xlsx workbook; open it and save it again.`);

/** Calls `close` for each element of a part, with the text of the `t` and `v` elements in it. */
async function readPart(
  archive: Archive,
  part: string,
  source: string,
  close: (name: string, attributes: Attributes, text: string) => void,
): Promise<void> {
  const bytes = await archive.get(part)?.();
  if (!bytes) throw damaged(source);
  const parser = new SaxesParser();
  const open: string[] = [];
  let text = "";
  const addText = (more: string): void => {
    // rPh holds the reading of Japanese text, which is not part of the value.
    if ((open.at(-1) === "t" || open.at(-1) === "v") && open.at(-2) !== "rPh") text += more;
  };
  parser.on("opentag", (tag) => {
    const name = tag.name.slice(tag.name.indexOf(":") + 1);
    if (name === "c" || name === "si") text = "";
    if (open.push(name) > MAX_DEPTH) throw damaged(source);
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", (tag) => close(open.pop() ?? "", tag.attributes, text));
  parser.on("error", () => {
    throw damaged(source);
  });
  const decoder = new TextDecoder();
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    parser.write(decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream: true }));
  }
  parser.close();
}

const unescaped = (text: string): string =>
  text
    .replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .trim();

function cellValue(type: string | undefined, text: string, strings: string[]): Cell | undefined {
  if (text === "") return "";
  if (type === "s") return strings[Number(text)];
  const isNumber = type === undefined || type === "n" || type === "b";
  return isNumber && Number.isFinite(Number(text)) ? Number(text) : unescaped(text);
}

/** A is 0, AA is 26. */
const columnOf = (reference: string): number =>
  [...reference.replace(/\d+$/, "")].reduce(
    (sum, letter) => 26 * sum + letter.charCodeAt(0) - 64,
    0,
  ) - 1;

async function readSheet(archive: Archive, part: string, strings: string[], source: string) {
  const rows: Cell[][] = [];
  let cells: Cell[] = [];
  let [column, cellCount, hasFormula] = [-1, 0, false];
  await readPart(archive, part, source, (name, attributes, text) => {
    if (name === "f") hasFormula = true;
    else if (name === "c") {
      column = attributes.r ? columnOf(attributes.r) : column + 1;
      const uncalculated = hasFormula && text === "" && attributes.t !== "str";
      const value = uncalculated
        ? "a formula with no saved result"
        : cellValue(attributes.t, text, strings);
      hasFormula = false;
      if (value === undefined || !(column >= 0 && column < MAX_COLUMNS)) throw damaged(source);
      if (value !== "") cells[column] = value;
    } else if (name === "row") {
      const row = attributes.r ? Number(attributes.r) - 1 : rows.length;
      if (!Number.isInteger(row) || row < rows.length || row >= MAX_ROWS) throw damaged(source);
      cellCount += cells.length;
      if (cellCount > MAX_CELLS) {
        throw new InputError(`${source} has over 67 million cells in one sheet; save it as CSV.`);
      }
      rows[row] = cells;
      [cells, column] = [[], -1];
    }
  });
  return rows;
}

function sheetGrid(rows: Cell[][]): Grid {
  // A table need not start in column A.
  const margin = rows.reduce(
    (least, cells) =>
      cells.length > 0
        ? Math.min(
            least,
            cells.findIndex((cell) => cell !== undefined),
          )
        : least,
    MAX_COLUMNS,
  );
  const cell = (row: number, column: number): Cell => rows[row]?.[margin + column] ?? "";
  const width = (row: number): number => Math.max(0, (rows[row]?.length ?? 0) - margin);
  return {
    rowCount: rows.length,
    width,
    cell,
    isBlank: (row) => width(row) === 0,
    column: (column, kept) => ({ at: (row) => cell(kept[row], column) }),
  };
}

/** The sheet asked for, or else the visible one with the most numbers: the others are notes. */
export async function readWorkbook(
  archive: Archive,
  source: string,
  wanted?: string,
): Promise<Table> {
  const targets = new Map<string | undefined, string>();
  await readPart(archive, "xl/_rels/workbook.xml.rels", source, (_, { Id, Type, Target }) => {
    if (!Target) return;
    const part = posix.resolve("/xl", Target).slice(1);
    if (Type?.endsWith("/worksheet")) targets.set(Id, part);
    if (Type?.endsWith("/sharedStrings")) targets.set("strings", part);
  });
  const sheets: { name: string; part: string; visible: boolean }[] = [];
  await readPart(archive, "xl/workbook.xml", source, (element, attributes) => {
    const { name = "", state = "visible" } = attributes;
    const part = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
    if (element === "sheet" && part) sheets.push({ name, part, visible: state === "visible" });
  });
  const strings: string[] = [];
  const stringsPart = targets.get("strings");
  if (stringsPart) {
    await readPart(archive, stringsPart, source, (name, _, text) => {
      if (name === "si") strings.push(unescaped(text));
    });
  }
  const names = sheets.map(({ name }) => name);
  const asked = wanted === undefined ? undefined : sheets[choose(source, names, wanted)];
  const filled: { name: string; rows: Cell[][]; numbers: number }[] = [];
  for (const { name, part } of asked ? [asked] : sheets.filter(({ visible }) => visible)) {
    const rows = await readSheet(archive, part, strings, source);
    const numbers = rows.filter((cells) => cells.some((cell) => typeof cell === "number")).length;
    if (rows.some((cells) => cells.length > 0)) filled.push({ name, rows, numbers });
  }
  const most = Math.max(...filled.map(({ numbers }) => numbers));
  // Sheets of like size, such as one for each year, are for the user to choose among.
  const rivals = filled.filter(({ numbers }) => 4 * numbers >= most);
  const sheet =
    rivals[
      choose(
        source,
        rivals.map(({ name }) => name),
      )
    ];
  const others = filled.filter((other) => other !== sheet).map(({ name }) => name);
  const warnings = others.length
    ? [
        `${source}: the sheet ${quoted(sheet.name)} was read, and not ${listed(others)}; add #NAME to the path to choose.`,
      ]
    : [];
  const named = sheets.length > 1 ? `${source}#${sheet.name}` : source;
  return gridTable(sheetGrid(sheet.rows), { source: named, warnings });
}

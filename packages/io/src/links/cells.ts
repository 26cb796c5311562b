// Cells as the tools that export networks write them: Python's lists and its marks for "no value".
import type { Table } from "@hierx/geodata";
import { createTable, isMissing, valueCells } from "@hierx/geodata/internal";
import { InputError } from "@hierx/graph";

const INFINITE = /^\+?inf(inity)?$/i;
const SAMPLE_ROWS = 1000;

export const isBlank = (text: string): boolean =>
  text === "" || (text.length <= 4 && (isMissing(text) || /^(nan|<na>)$/i.test(text)));

/** The items of a list as Python, NumPy, JSON or GDAL writes one, sorted; else the text itself. */
export function listedValues(text: string): string[] {
  const first = text[0];
  const items = first === "[" || first === "(" ? /^\[(.*)\]$|^\(\d+:(.*)\)$/s.exec(text) : null;
  if (!items) return [text];
  const parts = (items[1] ?? items[2])
    .replace(/np\.\w+\((.*?)\)/g, "$1")
    .matchAll(/'([^']*)'|"([^"]*)"|([^,\s][^,]*)/g);
  return [...parts].map(([, single, double, bare]) => single ?? double ?? bare.trim()).sort();
}

/** The filled cells among a spread of rows. */
export function sampleTexts(table: Table, column: number): string[] {
  const step = Math.ceil(table.rowCount / SAMPLE_ROWS);
  const texts: string[] = [];
  for (let row = 0; row < table.rowCount; row += step) texts.push(table.text(column, row));
  return texts.filter((text) => !isBlank(text));
}

export function isEmptyColumn(table: Table, column: number): boolean {
  for (let row = 0; row < table.rowCount; row++) {
    if (!isBlank(table.text(column, row))) return false;
  }
  return table.rowCount > 0;
}

/** NaN for a blank cell, and `Infinity` for `inf`. Any other cell that is no number is refused. */
export function columnNumbers(table: Table, column: number): Float64Array {
  try {
    return table.numbers(column, { blank: Number.NaN });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const { source, rowCount, warnings } = table;
  const texts = table.texts(column);
  const cells = valueCells(texts.map((text) => (isBlank(text) || INFINITE.test(text) ? "" : text)));
  const rowName = (row: number): string => table.where(row).slice(source.length + 2);
  const names = [table.names[column]];
  return createTable({ source, rowCount, names, cells: () => cells, rowName, warnings })
    .numbers(0, { blank: Number.NaN })
    .map((value, row) => (INFINITE.test(texts[row]) ? Infinity : value));
}

/** The middle one of the positive, finite values that a spread of rows gives. */
export function typical(count: number, valueAt: (row: number) => number): number | undefined {
  const values: number[] = [];
  const step = Math.ceil(count / (10 * SAMPLE_ROWS));
  for (let row = 0; row < count; row += step) {
    const value = valueAt(row);
    if (value > 0 && value < Infinity) values.push(value);
  }
  return Float64Array.from(values).sort()[values.length >> 1];
}

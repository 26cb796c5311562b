import { InputError } from "@hierx/graph";
import { toUtf8 } from "../../files/encoding.js";
import type { Grid } from "../../tables/cells.js";
import { gridTable } from "../../tables/grid-table.js";
import { isNumber } from "../../tables/number-text.js";
import type { Table } from "../../tables/table.js";
import { unguardFormula } from "./formula-guard.js";
import { quickNumbers } from "./numbers.js";
import { type CsvCells, QUOTE, SPACE, splitCsv } from "./split.js";

const SNIFF_BYTES = 2 ** 18;
const SNIFF_ROWS = 100;
const MAX_CELL_BYTES = 2 ** 28;

function cellText(raw: string): string {
  let text = raw.trim();
  if (text.length > 1 && text[0] === '"' && text.endsWith('"')) {
    text = text.slice(1, -1).replaceAll('""', '"').trim();
  }
  // Fixed-width exports pad with NUL, and DOS programs end a file with Ctrl-Z.
  while (text.endsWith("\0") || text.endsWith("\x1a")) text = text.slice(0, -1).trimEnd();
  // ="007" is how exports make Excel keep leading zeros.
  return text[0] === "=" ? text.replace(/^="(\w*)"$/, "$1") : unguardFormula(text);
}

function csvGrid(csv: CsvCells): Grid {
  const { bytes, bounds, firstBound } = csv;
  const width = (row: number): number => firstBound[row + 1] - firstBound[row] - 1;
  const cell = (row: number, column: number): string => {
    if (column >= width(row)) return "";
    const start = bounds[firstBound[row] + column];
    const end = bounds[firstBound[row] + column + 1] - 1;
    return cellText(bytes.toString("utf8", start, Math.min(end, start + MAX_CELL_BYTES)));
  };
  const isBlank = (row: number): boolean => {
    for (let bound = firstBound[row], column = 0; column < width(row); column++, bound++) {
      const start = bounds[bound];
      if (start + 1 === bounds[bound + 1]) continue;
      const first = bytes[bytes[start] === QUOTE || bytes[start] === SPACE ? start + 1 : start];
      const alphanumeric =
        first >= 48 && first < 123 && (first < 58 || (first > 64 && first !== 124));
      if (alphanumeric || cell(row, column) !== "") return false;
    }
    return true;
  };
  return {
    rowCount: firstBound.length - 1,
    width,
    cell,
    isBlank,
    column: (column, rows) => ({
      at: (row) => cell(rows[row], column),
      quickNumbers: () => quickNumbers(csv, column, rows),
    }),
  };
}

/** High when the rows come out equally wide, with clean numbers and no other delimiter left over. */
function delimiterScore(head: Buffer, delimiter: string): number {
  const grid = csvGrid(splitCsv(head, delimiter.charCodeAt(0)));
  const rowsOfWidth = new Map<number, number>();
  let [cellScore, rowCount] = [0, 0];
  for (let row = 0; row < grid.rowCount && rowCount < SNIFF_ROWS; row++) {
    const width = grid.width(row);
    if (width < 2) continue;
    rowCount++;
    rowsOfWidth.set(width, (rowsOfWidth.get(width) ?? 0) + 1);
    for (let column = 0; column < Math.min(width, 32); column++) {
      const text = String(grid.cell(row, column));
      cellScore += isNumber(text) ? 1 : /[;\t|,]/.test(text) ? -0.5 : 0;
    }
  }
  return rowCount === 0 ? 0 : Math.max(0.1, Math.max(...rowsOfWidth.values()) + cellScore);
}

function sniffDelimiter(head: Buffer): string {
  let best = { delimiter: ",", score: 0 };
  // The comma comes last and so loses a tie: it is also a decimal mark.
  for (const delimiter of ["\t", ";", "|", ","]) {
    const score = delimiterScore(head, delimiter);
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

export async function parseCsv(stored: Buffer, source: string): Promise<Table> {
  const { bytes, garbled, warnings } = await toUtf8(stored, source);
  const head = bytes.subarray(0, SNIFF_BYTES);
  if (head.subarray(0, 1024).filter((byte) => byte > 0 && byte < 9).length > 4) {
    throw new InputError(`${source} is not a text table; save it as CSV or xlsx.`);
  }
  const stated = /^"?sep=([\t -~])"?[\r\n]/i.exec(head.toString("latin1", 0, 10))?.[1];
  const delimiter = stated ?? sniffDelimiter(head);
  const csv = splitCsv(bytes, delimiter.charCodeAt(0));
  if (csv.openQuoteRow !== undefined) {
    throw new InputError(
      `${source}, row ${csv.openQuoteRow + 1}: a quote (") opens and never closes; close or remove it.`,
    );
  }
  return gridTable(csvGrid(csv), { source, delimiter, garbled, warnings, skip: stated ? 1 : 0 });
}

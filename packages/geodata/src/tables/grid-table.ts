import { InputError } from "@hierx/graph";
import { counted, quoted } from "../base/phrases.js";
import type { Grid } from "./cells.js";
import { findHeader, type Header, isValue, rowTexts } from "./header.js";
import { createTable, type Table, type TableParts } from "./table.js";

interface GridOptions extends Pick<TableParts, "source" | "delimiter" | "garbled" | "warnings"> {
  /** Rows at the top that are known not to be the header. */
  skip?: number;
}

const MAX_FOOTER_ROWS = 100;
const NOTE = /^((sources?|(foot)?notes?|copyright)\s*\d*(:|$)|©|\(c\) |crown copyright|\*|# |```)/i;
const TOTAL = /^((grand|column) )?(totals?|sum|summe|summa|totaal|totale|totalt|gesamt):?$/i;

/** Where the footnotes begin. A row that could be data is kept, to be reported if it is wrong. */
function footerStart(grid: Grid, { names, numeric, bodyStart }: Header): number {
  let start = grid.rowCount;
  for (let row = start - 1, seen = 0; row >= bodyStart && seen < MAX_FOOTER_ROWS; row--) {
    if (grid.isBlank(row)) continue;
    seen++;
    const cells = rowTexts(grid, row);
    const filled = cells.filter(Boolean);
    const hasValues = numeric.some((column) => isValue(cells[column]));
    const isShort = filled.length < names.length;
    const isProse = filled[0].split(" ", 4).length > 3 || (isShort && / /.test(filled[0]));
    if (NOTE.test(filled[0]) && (!hasValues || isShort || filled[0].includes(":"))) start = row;
    else if (hasValues || names.length === 1 || (numeric.length === 0 && filled.length > 1)) break;
    else if (isProse && (grid.width(row) < names.length || filled[0].length > 40)) start = row;
    else if (grid.isBlank(row - 1) && (isProse || start < grid.rowCount)) start = row;
  }
  return start;
}

function isTotal(grid: Grid, row: number, previous: number): boolean {
  const cells = rowTexts(grid, row);
  const label = cells.findIndex(Boolean);
  return TOTAL.test(cells[label]) && grid.cell(previous, label) !== cells[label];
}

/** The table within a grid: the rows between its header and its total or footnotes. */
export function gridTable(grid: Grid, { skip = 0, ...parts }: GridOptions): Table {
  const { source, delimiter, warnings = [] } = parts;
  const header = findHeader(grid, source, skip);
  const { names } = header;
  const end = footerStart(grid, header);
  const widest = delimiter
    ? Math.max(names.length, grid.width(header.row))
    : Number.POSITIVE_INFINITY;
  const kept = new Uint32Array(Math.max(0, end - header.bodyStart));
  let [rowCount, shortRows, firstShort] = [0, 0, 0];
  for (let row = header.bodyStart; row < end; row++) {
    if (grid.isBlank(row)) continue;
    kept[rowCount++] = row;
    const width = grid.width(row);
    if (width < names.length && shortRows++ === 0) firstShort = row;
    if (width <= widest) continue;
    const found = rowTexts(grid, row).length;
    if (found > names.length) {
      throw new InputError(
        `${source}, row ${row + 1}: there are ${found} fields under ${counted(names.length, "column name")}; put quotes around any value that contains ${JSON.stringify(delimiter)}.`,
      );
    }
  }
  if (rowCount > 1 && isTotal(grid, kept[rowCount - 1], kept[rowCount - 2])) {
    warnings.push(`${source}: row ${kept[--rowCount] + 1} is a total and was left out.`);
  }
  if (delimiter && shortRows > 0) {
    warnings.push(
      `${source}: the last fields of ${counted(shortRows, "row")}, from row ${firstShort + 1}, are missing and were taken as empty.`,
    );
  }
  if (end < grid.rowCount) {
    const text = quoted(rowTexts(grid, end).filter(Boolean).join(" "), 40);
    warnings.push(`${source}: the rows from ${end + 1} on (${text}) were taken as footnotes.`);
  }
  const rows = kept.subarray(0, rowCount);
  return createTable({
    ...parts,
    warnings,
    names,
    labels: header.labels,
    rowCount,
    cells: (column) => grid.column(column, rows),
    rowName: (row) => `row ${rows[row] + 1}`,
  });
}

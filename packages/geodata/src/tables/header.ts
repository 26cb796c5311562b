import { InputError } from "@hierx/graph";
import type { Grid } from "./cells.js";
import { boundOf, isLabelRow, isWithheld } from "./marks.js";
import { isUsualName } from "./names.js";
import { isDash, isMissing, isNumber } from "./number-text.js";

export interface Header {
  names: string[];
  /** Descriptions of the columns, where a row of them follows the names. */
  labels?: string[];
  /** The row with the names, and the first that may hold data. */
  row: number;
  bodyStart: number;
  /** The columns that hold numbers. */
  numeric: number[];
}

/** A row that is not blank, less the empty cells at its end. */
interface Line {
  row: number;
  cells: string[];
}

const SAMPLE_ROWS = 120;
const MAX_HEADER_ROWS = 6;
const MAX_TITLE_ROWS = 30;
export const MAX_COLUMNS = 16_384;
const UNIT =
  /^([([].*[)\]]|%|°|#|-|[$€£]|usd|eur|gbp|units?|m|km|mi|ft|ha|m2|m²|km2|km²|s|secs?|seconds|mins?|minutes|h|hours|km\/h|mph|kg|deg|degrees|met(re|er)s|count|number|no\.|n|persons|people|text)$/i;

export function rowTexts(grid: Grid, row: number): string[] {
  const length = Math.min(grid.width(row), MAX_COLUMNS + 1);
  const cells = Array.from({ length }, (_, column) => String(grid.cell(row, column)));
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
}

/** A number, or what a statistical table has in its place. */
export const isValue = (cell = ""): boolean =>
  isNumber(cell) || isDash(cell) || isWithheld(cell) || boundOf(cell) !== undefined;
const isMark = (cell: string): boolean => isValue(cell) && !isNumber(cell);
const isComment = ({ cells }: Line): boolean => /^(#|\/\/|```)|:$/.test(cells[0]);

/** The usual width of the data, and its number columns, judged past any titles. */
function bodyShape(lines: Line[]): { width: number; numeric: number[] } {
  const wide = lines.filter(({ cells }) => cells.length > 1);
  const valued = wide.filter(({ cells }) => cells.some(isValue));
  const rows = valued.length > 0 ? valued : wide.length > 1 ? wide : lines;
  const later = rows.slice(rows.length >> 1);
  const width = later.map(({ cells }) => cells.length).sort((a, b) => a - b)[later.length >> 1];
  const numeric = Array.from({ length: width }, (_, column) => column).filter((column) => {
    const filled = later.map(({ cells }) => cells[column] ?? "").filter((cell) => !isMissing(cell));
    return filled.length > 0 && 2 * filled.filter(isValue).length >= filled.length;
  });
  return { width, numeric };
}

/** The first line that is as wide as the data and is not a note on the export. */
function firstWideLine(lines: Line[], width: number, isData: (line: Line) => boolean): number {
  // A narrow table is no wider than "Date,2021" above it, but a blank row sets the two apart.
  const isNarrow =
    width <= 2 && !(lines[0].cells.length >= width && lines[0].cells.some(isUsualName));
  for (let index = 1; isNarrow && index < Math.min(lines.length - 1, 12); index++) {
    const { row, cells } = lines[index];
    if (lines[index - 1].cells.length > 2) break;
    const afterNotes = lines
      .slice(0, index)
      .every((line) => line.cells.length < width || isComment(line));
    const isText = !isData(lines[index]) || (afterNotes && isYears(lines[index]));
    const named = cells.length >= width && isText && !isMissing(cells[width - 1]);
    if (row > lines[index - 1].row + 1 && named && isData(lines[index + 1])) return index;
  }
  const first = lines.findIndex((line, index) => {
    const next = lines[index + 1];
    if (isComment(line) && !(next && isData(next) && !isComment(next))) return false;
    return line.cells.length >= width || line.cells.filter(isUsualName).length > 1;
  });
  // A row wider than its header is a fault to report, and not the header.
  const widerThanHeader = first > 0 && isData(lines[first]) && lines[first - 1].cells.length > 1;
  return widerThanHeader && !isYears(lines[first]) ? first - 1 : Math.max(first, 0);
}

/** Whether the numbers in a row could be names of columns. */
const isYears = ({ cells }: Line): boolean =>
  cells.filter(isValue).every((cell) => /^(19|20)\d\d$/.test(cell));

function nameScore({ cells }: Line): number {
  const names = [...new Set(cells.filter(Boolean))];
  const isUsual = isUsualName(cells[0]) || names.filter(isUsualName).length > 1;
  return names.length + (isUsual ? 1.5 : 0);
}

/** Where names repeat, all take in the rows of group names above them: `Female: Total`. */
function columnNames(own: string[], above: Line[], width: number): string[] {
  const filled = own.filter(Boolean);
  const grouped = new Set(filled).size < filled.length;
  const groups = above.map(() => "");
  return Array.from({ length: width }, (_, column) => {
    for (const [index, { cells }] of above.entries())
      groups[index] = cells[column] || groups[index];
    const inherited = above.findLast(({ cells }) => cells[column])?.cells[column];
    const parts =
      own[column] && grouped && column > 0 ? [...groups, own[column]] : [own[column] || inherited];
    return (
      parts
        .filter(Boolean)
        .join(": ")
        .replace(/\s*[\r\n]\s*/g, " ") || `column ${column + 1}`
    );
  });
}

const isUnits = ({ cells }: Line): boolean => cells.every((cell) => !cell || UNIT.test(cell));

/** Of the lines above the first number, the one that names the columns. */
function namingLine(block: Line[], numeric: number[]): Line {
  const labels = ({ cells }: Line): string[] => numeric.map((column) => cells[column] ?? "");
  const isLabels = (line: Line): boolean =>
    !isUnits(line) && labels(line).every((cell) => /\w/.test(cell) && !isMissing(cell));
  return block.reduce((best, line) => {
    // A cross-tabulation has a row for each dimension, and repeats its labels along the row.
    const repeats = new Set(labels(best).filter(Boolean)).size < numeric.length;
    if (repeats && isLabels(line) && (!line.cells[0] || new Set(labels(line)).size > 1))
      return line;
    return nameScore(line) > nameScore(best) && (!isUnits(line) || !best.cells[0]) ? line : best;
  });
}

function sampleLines(grid: Grid, source: string, skip: number): Line[] {
  const lines: Line[] = [];
  for (let row = skip; row < grid.rowCount && lines.length < SAMPLE_ROWS; row++) {
    if (!grid.isBlank(row)) lines.push({ row, cells: rowTexts(grid, row) });
  }
  if (lines.length === 0) throw new InputError(`${source} is empty; export it again.`);
  if (lines.some(({ cells }) => cells.length > MAX_COLUMNS)) {
    throw new InputError(`${source} has over ${MAX_COLUMNS} columns; drop those you do not need.`);
  }
  return lines;
}

/** Codes above a row of labels, which leaves no doubt of where the header is. */
function labelledHeader(lines: Line[]): Header | undefined {
  const at = lines.slice(0, MAX_TITLE_ROWS).findIndex(({ cells }) => isLabelRow(cells));
  if (at < 1) return undefined;
  const [codes, labels] = [lines[at - 1], lines[at]];
  // Under a title, or under groups that repeat, such a row is the header itself.
  const areCodes =
    codes.cells.length >= Math.max(2, labels.cells.length) &&
    new Set(codes.cells).size === codes.cells.length &&
    codes.cells.every((cell) => cell !== "" && !isValue(cell)) &&
    !labels.cells.some(isValue);
  if (!areCodes) return undefined;
  const body = lines.slice(at + 1);
  return {
    names: codes.cells,
    labels: labels.cells,
    row: codes.row,
    bodyStart: labels.row + 1,
    numeric: body.length > 0 ? bodyShape(body).numeric : [],
  };
}

/** Finds the column names among titles, export details, group names and units. */
export function findHeader(grid: Grid, source: string, skip: number): Header {
  const lines = sampleLines(grid, source, skip);
  const labelled = labelledHeader(lines);
  if (labelled) return labelled;
  const { width, numeric } = bodyShape(lines);
  const isData = ({ cells }: Line): boolean =>
    numeric.some((column) => isNumber(cells[column] ?? ""));
  const start = firstWideLine(lines, width, isData);
  const first = lines[start];
  const isAllData = isData(first) && numeric.every((column) => isValue(first.cells[column]));
  if (isAllData && !isYears(first) && !first.cells.some(isUsualName)) {
    throw new InputError(
      `${source}, row ${first.row + 1}: data begins with no column names above it; add a header row.`,
    );
  }
  const block = [first];
  for (const line of numeric.length > 0 ? lines.slice(start + 1, start + MAX_HEADER_ROWS) : []) {
    if (isData(line) || (line.cells.some(isMark) && !isUnits(line))) break;
    block.push(line);
  }
  const named = namingLine(block, numeric);
  const next = block[block.indexOf(named) + 1];
  // Any other row below the names is data, so that a mistyped value is reported and not skipped.
  const namesFirstColumn = next?.cells.length === 1 && (!named.cells[0] || named !== first);
  const below = next && (isUnits(next) || namesFirstColumn) ? next : undefined;
  const own = named.cells.with(
    0,
    namesFirstColumn ? next.cells[0] : named.cells[0].replace(/^#\s*(?=\w)/, ""),
  );
  // Group names stop short of the table's width when the last group spans several columns.
  let top = start;
  while (top > 0 && lines[top - 1].row === lines[top].row - 1 && lines[top - 1].cells.length > 1)
    top--;
  const above = lines.slice(top, lines.indexOf(named));
  const fullWidth = Math.max(own.length, Math.min(width, grid.width(named.row)));
  return {
    names: columnNames(own, above, fullWidth),
    row: named.row,
    bodyStart: (below ?? named).row + 1,
    numeric,
  };
}

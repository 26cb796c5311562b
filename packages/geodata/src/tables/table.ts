import { InputError } from "@hierx/graph";
import { counted, listed, quoted } from "../base/phrases.js";
import type { Cell, Cells } from "./cells.js";
import type { Ids } from "./ids.js";
import { compactIds } from "./ids.js";
import { boundOf, isWithheld, marksOf } from "./marks.js";
import { ID, nameKey } from "./names.js";
import { isDash, isMissing, isNumber, type Mark, provenMark, readings } from "./number-text.js";
import { readNumbers } from "./numbers.js";

export interface NumberOptions {
  /**
   * The value of a cell that is empty, `NA` or an agency's mark for a withheld number, such as `(X)`
   * or -666666666. Without it such a cell is refused.
   */
  blank?: number;
  /** The value of `-`, which census tables write for 0. Without it such a cell is refused. */
  dash?: number;
  /** The value of a cell with no digit in it, such as `unknown`. Without it such a cell is refused. */
  words?: number;
  /** Anything lower is refused. */
  min?: number;
}

/** Named columns, each parsed when it is asked for. Columns and rows count from 0. */
export interface Table {
  /** The file, as messages name it. */
  readonly source: string;
  readonly rowCount: number;
  readonly names: readonly string[];
  /** What was skipped or guessed. Reading a column may add to it. */
  readonly warnings: string[];
  /** The column with the first of these names that any has, in any case or spacing; or -1. */
  find(...names: string[]): number;
  /** As `find`, but refuses a table that has no such column. */
  require(names: string | readonly string[]): number;
  /** Whether at least half of the filled cells among the first thousand are numbers. */
  isNumeric(column: number): boolean;
  numbers(column: number, options?: NumberOptions): Float64Array;
  text(column: number, row: number): string;
  texts(column: number): string[];
  /** Refuses an empty cell, unless `blank` allows it. */
  ids(column: number, options?: { blank?: boolean }): Ids;
  /** A row as its user would look for it: `people.csv, row 12`. */
  where(row: number): string;
}

export interface TableParts {
  source: string;
  rowCount: number;
  names: readonly string[];
  /** Other names for the same columns. */
  labels?: readonly string[];
  cells(column: number): Cells;
  /** Default: `feature 1` and so on. */
  rowName?(row: number): string;
  warnings?: string[];
  delimiter?: string;
  /** Set when the file's code page is unknown, so that only its ASCII can be trusted. */
  garbled?: boolean;
}

const SAMPLE_ROWS = 1000;
const SAMPLE_COLUMNS = 64;

function sample({ cells, rowCount }: TableParts, column: number): Cell[] {
  const { at } = cells(column);
  return Array.from({ length: Math.min(rowCount, SAMPLE_ROWS) }, (_, row) => at(row)).filter(
    (cell) => !isMissing(cell) && !isDash(cell) && !isWithheld(cell) && !boundOf(cell)?.isTop,
  );
}

function markOfTable(parts: TableParts): Mark | undefined {
  const marks = new Set<Mark | undefined>();
  for (let column = 0; column < Math.min(parts.names.length, SAMPLE_COLUMNS); column++) {
    const cells = sample(parts, column);
    if (!cells.every(isNumber)) continue;
    for (const cell of cells) if (typeof cell === "string") marks.add(provenMark(readings(cell)));
  }
  return marks.has(".") === marks.has(",") ? undefined : marks.has(".") ? "." : ",";
}

function findColumn({ names, labels = [], source }: TableParts, wanted: string): number {
  // An exact match goes first, so that `Jobs` and `jobs` can both be asked for.
  for (const key of [(name: string): string => name, nameKey]) {
    const matches = [...names.keys()].filter((column) => key(names[column]) === key(wanted));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) {
      throw new InputError(
        `${source} has ${matches.length} columns named ${quoted(wanted)}; rename all but one.`,
      );
    }
  }
  const labelled = [...labels.keys()].filter((at) => nameKey(labels[at]) === nameKey(wanted));
  // The label of GEO_ID was once "id", which must not make it a column of node ids.
  return labelled.length === 1 && !ID.includes(nameKey(wanted)) ? labelled[0] : -1;
}

/** An id that lost its last digits, in a spreadsheet or by being stored as a float. */
export const isRounded = (cell: Cell): boolean =>
  typeof cell === "number"
    ? Math.abs(cell) > Number.MAX_SAFE_INTEGER
    : /^\d([.,]\d{1,5})?E\+[1-9]\d$/.test(cell);

export function createTable(parts: TableParts): Table {
  const { source, rowCount, names, cells, delimiter, garbled, warnings = [] } = parts;
  const where = (row: number): string =>
    `${source}, ${parts.rowName?.(row) ?? `feature ${row + 1}`}`;
  const fault = (column: number, row: number, problem: string): InputError =>
    new InputError(`${where(row)}: column ${quoted(names[column], 120)} ${problem}.`);
  const warn = (column: number, message: string): void => {
    const warning = `${source}: in column ${quoted(names[column], 120)}, ${message}.`;
    if (!warnings.includes(warning)) warnings.push(warning);
  };

  function find(...wanted: string[]): number {
    for (const name of wanted) {
      const column = findColumn(parts, name);
      if (column >= 0) return column;
    }
    return -1;
  }

  function requireColumn(wanted: string | readonly string[]): number {
    const choices = [wanted].flat();
    const column = find(...choices);
    if (column >= 0) return column;
    const others = choices.length > 1 ? ` (or ${choices.slice(1, 3).join(", ")})` : "";
    const found = names.length > 0 ? `its columns are ${listed(names)}` : "it has no columns";
    const advice = garbled ? "save it as UTF-8" : "check the name";
    throw new InputError(
      `${source} has no column ${quoted(choices[0], 120)}${others}, and ${found}; ${advice}.`,
    );
  }

  function numbers(column: number, options: NumberOptions = {}): Float64Array {
    const { blank, dash, words, min = -Number.MAX_VALUE } = options;
    const own = cells(column);
    const { hides, hasBounds } = marksOf(names);
    const values = readNumbers({
      cells: own,
      rowCount,
      delimiter,
      hasBounds,
      tableMark: () => markOfTable(parts),
      fault: (row, problem) => fault(column, row, problem),
      warn: (message) => warn(column, message),
    });
    const lowest = Math.max(min, 0);
    const marks = new Set<string>();
    let [blanks, hidden] = [0, 0];
    for (let row = 0; row < rowCount; row++) {
      const value = values[row];
      if (value >= lowest && value <= Number.MAX_VALUE) continue;
      if (value >= min && value < 0 && !hides("", value)) continue;
      const cell = own.at(row);
      const found = cell === "" ? "is empty" : `has ${quoted(String(cell))}`;
      if (blank !== undefined && isMissing(cell)) {
        values[row] = blank;
        blanks++;
      } else if (blank !== undefined && hides(cell, value)) {
        values[row] = blank;
        marks.add(String(cell));
        hidden++;
      } else if (dash !== undefined && isDash(cell)) values[row] = dash;
      else if (words !== undefined && typeof cell === "string" && !/\p{N}/u.test(cell))
        values[row] = words;
      else if (value < min && value > -Infinity) {
        const what = min === 0 ? "negative" : `below ${min}`;
        throw fault(column, row, `${found}, which is ${what}; give a number of ${min} or more`);
      } else throw fault(column, row, `${found} where a number belongs; correct or remove the row`);
    }
    if (blanks > 0 && Number.isFinite(blank)) {
      warn(column, `${counted(blanks, "cell")} with no value counted as ${blank}`);
    }
    if (hidden > 0) {
      const fate = Number.isFinite(blank) ? `counted as ${blank}` : "left out";
      warn(
        column,
        `${counted(hidden, "cell")} marked as not published (${listed([...marks], 4)}) ${fate}`,
      );
    }
    return values;
  }

  function texts(column: number): string[] {
    const { at } = cells(column);
    return Array.from({ length: rowCount }, (_, row) => String(at(row)));
  }

  function ids(column: number, { blank = false } = {}): Ids {
    const quick = cells(column).quickNumbers?.();
    if (quick?.integers) return quick.values;
    const all = texts(column);
    const empty = all.indexOf("");
    if (empty >= 0 && !blank) throw fault(column, empty, "is empty; give an id or remove the row");
    const unreadable = garbled ? all.findIndex((text) => /[^ -~]/.test(text)) : -1;
    if (unreadable >= 0) {
      throw fault(column, unreadable, "has text in an unknown encoding; save the file as UTF-8");
    }
    const { at } = cells(column);
    const rounded = all.findIndex(
      (text, row) => text.length > 4 && isRounded(text.length > 15 ? at(row) : text),
    );
    if (rounded >= 0) {
      const problem = `has ${quoted(all[rounded])}, an id that a spreadsheet has rounded, or that was stored as a float`;
      throw fault(column, rounded, `${problem}; export it again with the column as text`);
    }
    return compactIds(all);
  }

  function isNumeric(column: number): boolean {
    const filled = sample(parts, column);
    return filled.length > 0 && 2 * filled.filter(isNumber).length >= filled.length;
  }

  const text = (column: number, row: number): string => String(cells(column).at(row));
  return {
    source,
    rowCount,
    names,
    warnings,
    find,
    require: requireColumn,
    isNumeric,
    numbers,
    text,
    texts,
    ids,
    where,
  };
}

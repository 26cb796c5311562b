import { counted, quoted } from "../base/phrases.js";
import type { Cell, Cells } from "./cells.js";
import { boundOf, isWithheld } from "./marks.js";
import { isDash, isMissing, type Mark, provenMark, readings } from "./number-text.js";

export interface NumberColumn {
  cells: Cells;
  rowCount: number;
  /** What separates the fields of the file, if it is text. */
  delimiter?: string;
  /** Whether `2,500-` is a bound even in a column with no `250,000+`. */
  hasBounds: boolean;
  /** The decimal mark that the table's columns prove, if they agree. */
  tableMark(): Mark | undefined;
  fault(row: number, problem: string): Error;
  warn(message: string): void;
}

const otherMark = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** What the whole numbers of a column say about its `1,234` or `1.234`. */
function markFromHabit(texts: readonly string[], written: Mark): Mark | undefined {
  // Whoever writes 5000 does not group thousands.
  if (texts.some((text) => /^-?[1-9]\d{3,}$/.test(text))) return written;
  // Fixed decimals would not give 12, and free ones would not give 1.230.
  const grouped =
    texts.some((text) => /^-?[1-9]\d{0,2}$/.test(text)) &&
    texts.some((text) => /[.,]\d\d0$/.test(text));
  return grouped ? otherMark(written) : undefined;
}

/** For a column whose every mark could be a decimal mark or a thousands separator. */
function settleMark(column: NumberColumn, texts: readonly string[], row: number): Mark {
  const { delimiter } = column;
  const written: Mark = texts[row].includes(",") ? "," : ".";
  const ofTable = column.tableMark();
  if (ofTable === ".") return ".";
  if (ofTable === "," && (delimiter !== "," || written === ",")) return ",";
  if (written === "." && delimiter !== ";" && !ofTable) return ".";
  // Where commas are decimal marks, programs separate fields with something else.
  const mark = markFromHabit(texts, written) ?? (delimiter === "," && !ofTable ? "." : undefined);
  const read = readings(texts[row]);
  if (mark) {
    column.warn(`numbers such as ${quoted(texts[row])} were read as ${read[mark]}`);
    return mark;
  }
  throw column.fault(
    row,
    `has ${quoted(texts[row])}, which may mean ${read[written]} or ${read[otherMark(written)]}; save the file with commas between fields, decimal points and no thousands separators`,
  );
}

/** The column's cells, with a number for each top-coded or bottom-coded one. */
function withBounds({ cells, rowCount, hasBounds, warn }: NumberColumn): Cell[] {
  const all = Array.from({ length: rowCount }, (_, row) => cells.at(row));
  const rows = [...all.keys()].filter((row) => boundOf(all[row]));
  if (rows.length === 0 || !(hasBounds || rows.some((row) => boundOf(all[row])?.isTop))) return all;
  const example = String(all[rows[0]]);
  for (const row of rows) all[row] = boundOf(all[row])?.value ?? all[row];
  warn(
    `only a bound is given in ${counted(rows.length, "cell")}, and it was used: ${all[rows[0]]} for ${quoted(example)}`,
  );
  return all;
}

function readCarefully(column: NumberColumn): Float64Array {
  const { rowCount } = column;
  const cells = withBounds(column);
  const values = { ".": new Float64Array(rowCount), ",": new Float64Array(rowCount) };
  const texts: string[] = [];
  let proof: { mark: Mark; row: number } | undefined;
  let doubtfulRow = -1;
  for (let row = 0; row < rowCount; row++) {
    const cell = cells[row];
    texts.push(typeof cell === "string" ? cell : "");
    const read = typeof cell === "string" ? readings(cell) : { ".": cell, ",": cell };
    values["."][row] = read["."];
    values[","][row] = read[","];
    const mark = provenMark(read);
    if (mark) proof ??= { mark, row };
    else if (doubtfulRow < 0 && !Object.is(read["."], read[","])) doubtfulRow = row;
    if (mark && proof && mark !== proof.mark) {
      throw column.fault(
        row,
        `has ${quoted(texts[row])} after ${quoted(texts[proof.row])}; use one decimal mark throughout`,
      );
    }
  }
  return values[proof?.mark ?? (doubtfulRow < 0 ? "." : settleMark(column, texts, doubtfulRow))];
}

const isGap = (cell: Cell): boolean => isMissing(cell) || isDash(cell) || isWithheld(cell);

/** A column's numbers under one decimal mark, with NaN for each cell that holds none. */
export function readNumbers(column: NumberColumn): Float64Array {
  const { cells, rowCount } = column;
  const quick = cells.quickNumbers?.();
  if (!quick || quick.marks === "both") return readCarefully(column);
  if (quick.marks !== "" && !quick.certain) {
    const usual = quick.marks === "." && column.delimiter === "," && column.tableMark() !== ",";
    if (!usual) return readCarefully(column);
  }
  const { values } = quick;
  for (let row = 0; row < rowCount; row++) {
    if (Number.isNaN(values[row]) && !isGap(cells.at(row))) return readCarefully(column);
  }
  return values;
}

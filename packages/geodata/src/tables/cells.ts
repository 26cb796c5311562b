/** A number where the format stores one, else trimmed text; an empty cell is "". */
export type Cell = string | number;

/** The numbers of a column that could be read without making strings. */
export interface QuickNumbers {
  /** NaN where the cell needs a closer look. */
  values: Float64Array;
  /** The decimal marks that were met. */
  marks: "" | "." | "," | "both";
  /** Whether some mark cannot have been a thousands separator. */
  certain: boolean;
  /** Whether every cell is a safe integer in its plain decimal form. */
  integers: boolean;
}

/** One column of a table. */
export interface Cells {
  at(row: number): Cell;
  quickNumbers?(): QuickNumbers;
}

/** Rows of cells as a file has them, titles and footnotes included. */
export interface Grid {
  rowCount: number;
  width(row: number): number;
  /** "" beyond the row's end. */
  cell(row: number, column: number): Cell;
  isBlank(row: number): boolean;
  column(column: number, rows: Uint32Array): Cells;
}

/** What a format's library returned for a field, as a cell. */
function toCell(value: unknown): Cell {
  if (typeof value === "number") return Number.isNaN(value) ? "" : value;
  if (typeof value === "string") return value.trim();
  if (value === null || value === undefined || value instanceof Uint8Array) return "";
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (value instanceof Date) return value.toJSON() ?? "";
  return JSON.stringify(value, (_, part) => (typeof part === "bigint" ? String(part) : part));
}

export const valueCells = (values: ArrayLike<unknown>): Cells => ({
  at: (row) => toCell(values[row]),
});

import type { QuickNumbers } from "../../tables/cells.js";
import { type CsvCells, QUOTE, SPACE } from "./split.js";

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const LONG_FORM = /^(\d+|\d*[.,]\d+)(e[+-]?\d+)?$/i;
/** Short runs let V8 compile the loop as a whole function, and not in mid-flight. */
const ROWS_PER_RUN = 4096;

// What a column has been seen to hold, as bits.
const POINTS = 1;
const COMMAS = 2;
const CERTAIN = 4;
const NOT_INTEGERS = 8;

/** For what the digit loop cannot finish: an exponent, too many digits, or no number at all. */
function readLongForm(text: string, values: Float64Array, index: number): number {
  const isNumber = LONG_FORM.test(text);
  values[index] = isNumber ? Number(text.replace(",", ".")) : Number.NaN;
  if (!isNumber || !/[.,]/.test(text)) return NOT_INTEGERS;
  return NOT_INTEGERS | CERTAIN | (text.includes(".") ? POINTS : COMMAS);
}

/**
 * An integer below 2^53 divided by an exact power of ten is correctly rounded, so the result is the
 * one that `Number` gives.
 */
function readRun(csv: CsvCells, column: number, rows: Uint32Array, values: Float64Array): number {
  const { bytes, bounds, firstBound } = csv;
  let seen = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const bound = (firstBound[row] + column) | 0;
    let at = bounds[bound] | 0;
    let end = bound + 1 < firstBound[row + 1] ? (bounds[bound + 1] - 1) | 0 : at;
    let negative = false;
    if (at < end && (bytes[at] < ZERO || bytes[end - 1] < ZERO)) {
      while (at < end && bytes[at] === SPACE) at++;
      while (at < end && bytes[end - 1] === SPACE) end--;
      if (at + 1 < end && bytes[at] === QUOTE && bytes[end - 1] === QUOTE) {
        at++;
        end--;
      }
      negative = at < end && bytes[at] === MINUS;
      if (negative) at++;
    }
    const first = at;
    let mark = -1;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 < 10) value = value * 10 + digit;
      else if (mark < 0 && (digit === POINT - ZERO || digit === COMMA - ZERO)) mark = at;
      else break;
    }
    const decimals = end - mark - 1;
    if (at === first || (mark >= 0 && decimals === 0)) {
      values[index] = Number.NaN;
      seen |= NOT_INTEGERS;
    } else if (at < end || value > Number.MAX_SAFE_INTEGER || (mark >= 0 && decimals > 22)) {
      seen |= readLongForm(bytes.toString("latin1", first, end), values, index);
      if (negative) values[index] *= -1;
    } else if (mark < 0) {
      values[index] = negative ? -value : value;
      if (bytes[first] === ZERO && (negative || end > first + 1)) seen |= NOT_INTEGERS;
    } else {
      values[index] = (negative ? -value : value) / POWERS[decimals];
      seen |= NOT_INTEGERS | (bytes[mark] === POINT ? POINTS : COMMAS);
      if (decimals !== 3 || mark - first > 3 || mark === first || bytes[first] === ZERO)
        seen |= CERTAIN;
    }
  }
  return seen;
}

/** Reads a column's plain decimals straight from the bytes. */
export function quickNumbers(csv: CsvCells, column: number, rows: Uint32Array): QuickNumbers {
  const values = new Float64Array(rows.length);
  let seen = 0;
  for (let first = 0; first < rows.length; first += ROWS_PER_RUN) {
    const end = first + ROWS_PER_RUN;
    seen |= readRun(csv, column, rows.subarray(first, end), values.subarray(first, end));
  }
  const marks = (["", ".", ",", "both"] as const)[seen & (POINTS | COMMAS)];
  return { values, marks, certain: (seen & CERTAIN) !== 0, integers: !(seen & NOT_INTEGERS) };
}

import type { QuickNumbers } from "./cells.js";
import { type CsvCells, QUOTE, SPACE } from "./csv-split.js";

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const EXPONENT = /^e[+-]?\d+$/i;

/**
 * Reads a column's plain decimals straight from the bytes. An integer below 2^53 divided by an exact
 * power of ten is correctly rounded, so the result is the one `Number` gives; longer ones go to it.
 */
export function quickNumbers(csv: CsvCells, column: number, rows: Uint32Array): QuickNumbers {
  const { bytes, bounds, firstBound } = csv;
  const values = new Float64Array(rows.length);
  let points = false;
  let commas = false;
  let certain = false;
  let integers = true;
  for (let index = 0; index < rows.length; index++) {
    const bound = firstBound[rows[index]] + column;
    let at = bounds[bound];
    let end = bound + 1 < firstBound[rows[index] + 1] ? bounds[bound + 1] - 1 : at;
    while (at < end && bytes[at] === SPACE) at++;
    while (at < end && bytes[end - 1] === SPACE) end--;
    if (at + 1 < end && bytes[at] === QUOTE && bytes[end - 1] === QUOTE) {
      at++;
      end--;
    }
    const negative = at < end && bytes[at] === MINUS;
    if (negative) at++;
    const first = at;
    let mark = -1;
    let value = 0;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) value = value * 10 + (byte - ZERO);
      else if (mark < 0 && (byte === POINT || byte === COMMA)) mark = at;
      else break;
    }
    const decimals = mark < 0 ? 0 : at - mark - 1;
    if (at === first || mark === at - 1 || (at < end && !hasExponent(bytes, at, end))) {
      values[index] = Number.NaN;
      integers = false;
      continue;
    }
    if (at < end || value > Number.MAX_SAFE_INTEGER || decimals >= POWERS.length) {
      value = Number(bytes.toString("latin1", first, end).replace(",", "."));
      integers = false;
    } else if (mark >= 0) value /= POWERS[decimals];
    values[index] = negative ? -value : value;
    if (mark >= 0) {
      integers = false;
      if (bytes[mark] === POINT) points = true;
      else commas = true;
      certain ||= decimals !== 3 || mark - first > 3 || mark === first || bytes[first] === ZERO;
      certain ||= at < end;
    } else if (bytes[first] === ZERO && (negative || at > first + 1)) integers = false;
  }
  const marks = points && commas ? "both" : points ? "." : commas ? "," : "";
  return { values, marks, certain, integers };
}

const hasExponent = (bytes: Buffer, at: number, end: number): boolean =>
  (bytes[at] | 32) === 101 && EXPONENT.test(bytes.toString("latin1", at, end));

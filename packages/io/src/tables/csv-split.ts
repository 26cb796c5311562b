import { NumberList } from "../networks/number-list.js";

/**
 * Where the cells of a CSV file lie. Row `r` owns `bounds[firstBound[r]]` up to
 * `bounds[firstBound[r + 1]]`: the start of each of its cells, then one more, so that every cell
 * ends one byte before the next bound.
 */
export interface CsvCells {
  bytes: Buffer;
  bounds: Uint32Array;
  firstBound: Uint32Array;
  /** The row of a quote that never closes properly. The rows before it are sound. */
  openQuoteRow?: number;
}

const LF = 10;
const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;

/** The position after the quote that closes the one at `open`, or -1. */
function afterQuoted(bytes: Buffer, open: number, delimiter: number): number {
  let multiline = false;
  for (let at = open + 1; at < bytes.length; at++) {
    if (bytes[at] === LF || bytes[at] === CR) multiline = true;
    if (bytes[at] !== QUOTE || bytes[++at] === QUOTE) continue;
    // A stray quote pairs up with one rows later, and would swallow the rows between.
    const endsCell = at === bytes.length || bytes[at] === delimiter || bytes[at] <= SPACE;
    return multiline && !endsCell ? -1 : at;
  }
  return -1;
}

/** One pass that makes no strings. A line may end in LF, CRLF or CR. */
export function splitCsv(bytes: Buffer, delimiter: number): CsvCells {
  const end = bytes.length;
  const rows = new NumberList(Uint32Array);
  // Pages that are never written cost nothing, so a generous first guess is cheaper than growing.
  let bounds = new Uint32Array(Math.ceil(end / 3) + 2);
  let count = 0;
  let openQuoteRow: number | undefined;
  rows.push(0);
  for (let at = 0, rowOpen = false; at < end || rowOpen; ) {
    if (count + 2 > bounds.length) {
      const larger = new Uint32Array(Math.min(2 * count, 2 * end) + 4);
      larger.set(bounds);
      bounds = larger;
    }
    bounds[count++] = at;
    while (at < end && bytes[at] === SPACE) at++;
    if (at < end && bytes[at] === QUOTE) at = afterQuoted(bytes, at, delimiter);
    if (at < 0) {
      openQuoteRow = rows.length - 1;
      break;
    }
    let byte = LF;
    for (; at < end; at++) {
      byte = bytes[at];
      if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
    }
    rowOpen = at++ < end && byte === delimiter;
    if (rowOpen) continue;
    bounds[count++] = at;
    rows.push(count);
    if (byte === CR && at < end && bytes[at] === LF) at++;
  }
  return { bytes, bounds, firstBound: rows.view(), openQuoteRow };
}

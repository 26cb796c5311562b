import { NumberList } from "../../base/number-list.js";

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

interface Splitter {
  bytes: Buffer;
  delimiter: number;
  bounds: NumberList<Uint32Array>;
  rows: NumberList<Uint32Array>;
}

/** Short runs let V8 compile the loop as a whole, and keep checks for room out of it. */
const RUN_BYTES = 2 ** 16;

/** Reads from `start` to about `stop`. Returns where it got to, or -1 at a quote that stays open. */
function splitRun(splitter: Splitter, start: number, stop: number): number {
  const { bytes, delimiter } = splitter;
  const bounds = splitter.bounds.reserve(2 * (stop - start));
  const rows = splitter.rows.reserve(stop - start);
  const highest = Math.max(delimiter, QUOTE);
  let boundCount = splitter.bounds.length;
  let rowCount = splitter.rows.length;
  let at = start;
  while (at < stop) {
    const byte = bytes[at++];
    if (byte > highest) continue;
    if (byte === delimiter) bounds[boundCount++] = at;
    else if (byte === LF || byte === CR) {
      bounds[boundCount++] = at;
      rows[rowCount++] = boundCount;
      if (byte === CR && at < bytes.length && bytes[at] === LF) at++;
      bounds[boundCount++] = at;
    } else if (byte === QUOTE) {
      // A quote opens only at the start of a cell, after any spaces.
      let before = at - 1;
      while (before > bounds[boundCount - 1] && bytes[before - 1] === SPACE) before--;
      if (before === bounds[boundCount - 1]) at = afterQuoted(bytes, at - 1, delimiter);
      if (at < 0) break;
    }
  }
  splitter.bounds.length = boundCount;
  splitter.rows.length = rowCount;
  return at;
}

/** One pass that makes no strings. A line may end in LF, CRLF or CR. */
export function splitCsv(bytes: Buffer, delimiter: number): CsvCells {
  const [bounds, rows] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
  // Pages that are never written cost nothing, so a generous first guess is cheaper than growing.
  bounds.reserve(bytes.length >> 2);
  rows.reserve(bytes.length >> 4);
  bounds.push(0);
  rows.push(0);
  const splitter = { bytes, delimiter, bounds, rows };
  let at = 0;
  while (at >= 0 && at < bytes.length) {
    at = splitRun(splitter, at, Math.min(at + RUN_BYTES, bytes.length));
  }
  const openQuoteRow = at < 0 ? rows.length - 1 : undefined;
  if (at >= 0 && bounds.values[rows.values[rows.length - 1]] < bytes.length) {
    bounds.push(bytes.length + 1);
    rows.push(bounds.length);
  }
  return { bytes, bounds: bounds.view(), firstBound: rows.view(), openQuoteRow };
}

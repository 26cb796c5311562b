import { InputError } from "@hierx/graph";

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\[]{}');
const BETWEEN_FEATURES = [...Buffer.from(",{]")];
const MAX_DEPTH = 64;
const MAX_OBJECT_BYTES = 2 ** 28;

/** Byte ranges in a GeoJSON file or a sequence of features. */
export interface JsonOutline {
  /** Start and end of each top-level value. */
  roots: number[];
  /** Start and end of each object in a top-level `features` array. */
  features: number[];
}

const lineAt = (bytes: Buffer, offset: number): number =>
  bytes.subarray(0, offset).reduce((line, byte) => line + (byte === 10 ? 1 : 0), 1);

function jsonFault(bytes: Buffer, offset: number, source: string, problem: string) {
  return new InputError(`${source}, line ${lineAt(bytes, offset)}: ${problem}.`);
}

/**
 * Finds the features without parsing them. They are then parsed one by one, since a national layer
 * is longer than the longest string, and its objects all at once would not fit the heap.
 */
export function outlineJson(bytes: Buffer, source: string): JsonOutline {
  const outline: JsonOutline = { roots: [], features: [] };
  let depth = 0;
  let key = "";
  let inFeatures = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (depth === 2 && inFeatures && byte > 32 && !BETWEEN_FEATURES.includes(byte)) {
      throw jsonFault(bytes, at, source, "something else stands between features; remove it");
    }
    if (byte === QUOTE) {
      const start = at + 1;
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      if (depth === 1) key = bytes.toString("latin1", start, Math.min(at, start + 9));
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (depth === 0) outline.roots.push(at);
      else if (depth === 1) inFeatures = byte === OPEN_ARRAY && key === "features";
      else if (depth === 2 && inFeatures) outline.features.push(at);
      if (++depth > MAX_DEPTH) {
        throw jsonFault(bytes, at, source, `it nests more than ${MAX_DEPTH} deep; export it again`);
      }
    } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (--depth === 0) outline.roots.push(at + 1);
      else if (depth === 2 && inFeatures) outline.features.push(at + 1);
      else if (depth < 0) throw jsonFault(bytes, at, source, "a bracket closes nothing; remove it");
    } else if (depth === 0 && byte > 32 && byte !== 44) {
      throw jsonFault(
        bytes,
        at,
        source,
        "there is text outside the JSON, such as a comment; remove it",
      );
    }
  }
  if (depth > 0) throw new InputError(`${source} ends in the middle of its JSON; export it again.`);
  return outline;
}

// Strings are matched first, so that nothing inside one is touched.
const REPAIRS = /"(?:[^"\\]|\\.)*"|,(?=\s*[\]}])|\bNaN\b|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

/** Keeps 64-bit ids as text, and takes Python's NaN for null and a comma too many for none. */
const repair = (text: string): string =>
  text.replace(REPAIRS, (match) =>
    match[0] === '"' ? match : match === "," ? "" : match === "NaN" ? "null" : `"${match}"`,
  );

/** Parses the given byte ranges as one text. */
export function parseJson(bytes: Buffer, ranges: number[][], source: string): unknown {
  const [start] = ranges[0];
  if (ranges.some(([from, to]) => to - from > MAX_OBJECT_BYTES)) {
    throw jsonFault(bytes, start, source, "one object is over the limit of 256 MiB; simplify it");
  }
  const text = ranges.map(([from, to]) => bytes.toString("utf8", from, to)).join("");
  try {
    if (!/:\s*-?\d{16}/.test(text)) return JSON.parse(text);
  } catch {
    // The repaired text gets its chance below.
  }
  try {
    return JSON.parse(repair(text));
  } catch (error) {
    const reason = (error as Error).message.replace(/ in JSON.*|, [."].*/s, "").slice(0, 60);
    const problem = `the object that starts here is not valid JSON (${JSON.stringify(reason)}); correct it or export the file again`;
    throw jsonFault(bytes, start, source, problem);
  }
}

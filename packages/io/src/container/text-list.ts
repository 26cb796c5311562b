import { isAscii } from "node:buffer";
import { Damage } from "./layout.js";

/** Well below the longest string that V8 allows. */
const MAX_JOINED_BYTES = 2 ** 28;

/** A long list of strings as two sections: their UTF-8 end to end, and where each one ends. */
export function packTexts(texts: readonly string[]): [Uint8Array, Uint32Array] {
  const ends = new Uint32Array(texts.length);
  let length = 0;
  for (let index = 0; index < texts.length; index++) {
    length += Buffer.byteLength(texts[index]);
    ends[index] = length;
  }
  if (length >= 2 ** 32) throw new RangeError("A list of strings cannot be saved above 4 GiB.");
  const bytes = Buffer.alloc(length);
  for (let index = 0, at = 0; index < texts.length; index++) at += bytes.write(texts[index], at);
  return [bytes, ends];
}

export function unpackTexts(utf8: unknown, ends: unknown): string[] {
  if (!(utf8 instanceof Uint8Array && ends instanceof Uint32Array)) {
    throw new Damage("a list of strings names sections of the wrong type");
  }
  const bytes = Buffer.from(utf8.buffer, utf8.byteOffset, utf8.length);
  // Ids are nearly always ASCII, and cutting up one string is far quicker than decoding each.
  const isPlain = bytes.length <= MAX_JOINED_BYTES && isAscii(bytes);
  const joined = isPlain ? bytes.toString("latin1") : undefined;
  const texts: string[] = [];
  for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
    const end = ends[index];
    if (end < start || end > bytes.length) throw new Damage("a list of strings overruns its text");
    texts.push(joined?.slice(start, end) ?? bytes.toString("utf8", start, end));
  }
  return texts;
}

import { constants, isUtf8 } from "node:buffer";
import { InputError } from "@hierx/graph";
import { startsWith } from "./bytes.js";

export interface Utf8Text {
  bytes: Buffer;
  /** The file is in some code page other than Windows-1252, so only its ASCII is right. */
  garbled: boolean;
  warnings: string[];
}

const UTF8_SEQUENCE =
  /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;

/** By its byte-order mark, or else by the zero bytes that its ASCII characters have. */
function utf16Order(bytes: Buffer): string | undefined {
  if (startsWith(bytes, "\xff\xfe")) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff")) return "utf-16be";
  const head = bytes.toString("latin1", 0, 8).replace(/[^\0]/g, "x").replaceAll("\0", "0");
  return { x0x0x0x0: "utf-16le", "0x0x0x0x": "utf-16be" }[head];
}

/** Western words have an accent here and there; other scripts are high bytes throughout. */
function looksWestern(latin1: string): boolean {
  const runs = latin1.slice(0, 2 ** 24).match(/[\x80-\xff]+/g) ?? [];
  const foreign = runs.filter((run) => run.length > 3 || /[\x81\x8d\x8f\x90\x9d]/.test(run));
  const pairs = latin1.slice(0, 2 ** 24).match(/(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![a-z])/g);
  return 10 * (foreign.length + (pairs?.length ?? 0)) <= runs.length;
}

/** Text in UTF-8, UTF-16 or Windows-1252, as UTF-8 with no byte-order mark. */
export async function toUtf8(stored: Buffer, source: string): Promise<Utf8Text> {
  const order = utf16Order(stored);
  const bytes = startsWith(stored, "\xef\xbb\xbf") ? stored.subarray(3) : stored;
  if (!order && isUtf8(bytes)) return { bytes, garbled: false, warnings: [] };
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    throw new InputError(`${source} is over 500 MB and not in UTF-8; save it as UTF-8.`);
  }
  if (order) {
    const text = new TextDecoder(order).decode(bytes);
    return { bytes: Buffer.from(text), garbled: false, warnings: [] };
  }
  // Node's own decoder takes Windows-1252 for Latin-1, which lacks € and curly quotes.
  const { default: iconv } = await import("iconv-lite");
  const latin1 = bytes.toString("latin1");
  if (!isMixed(latin1)) {
    const garbled = !looksWestern(latin1);
    const warning = `${source} is neither UTF-8 nor Windows-1252, so its text may show wrongly; its numbers are not affected.`;
    const text = iconv.decode(bytes, "windows-1252");
    return { bytes: Buffer.from(text), garbled, warnings: garbled ? [warning] : [] };
  }
  const pieces = latin1
    .split(UTF8_SEQUENCE)
    .map((piece, index) =>
      iconv.decode(Buffer.from(piece, "latin1"), index % 2 ? "utf8" : "cp1252"),
    );
  return { bytes: Buffer.from(pieces.join("")), garbled: false, warnings: [] };
}

/** UTF-8 with a few bytes of Windows-1252 in it, as after an edit in an old program. */
function isMixed(latin1: string): boolean {
  const pieces = latin1.slice(0, 2 ** 24).split(UTF8_SEQUENCE);
  const strays = pieces.filter((piece, index) => index % 2 === 0 && /[\x80-\xff]/.test(piece));
  // Other scripts form valid sequences by chance, but not beside ASCII letters.
  const inWords = pieces.filter((_, index) => index % 2 && /[a-z]$/i.test(pieces[index - 1]));
  return inWords.length >= strays.length || pieces.length > 20 * strays.length;
}

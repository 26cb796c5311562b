import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { InputError, type RunOptions } from "@hierx/graph";
import { explainReadError } from "../base/text-stream.js";

/** The most that Node reads in one piece. It also keeps every offset within 32 bits. */
export const MAX_FILE_BYTES = 2 ** 31 - 1;

export const tooLarge = (source: string): InputError =>
  new InputError(`${source} holds more than the limit of 2 GiB; split it or drop unused columns.`);

function explain(source: string, error: unknown): unknown {
  const code = String((error as NodeJS.ErrnoException).code);
  return code.endsWith("_TOO_LARGE") ? tooLarge(source) : explainReadError(source, error);
}

export async function unpacked(bytes: Buffer, source: string): Promise<Buffer> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const options = { maxOutputLength: MAX_FILE_BYTES, chunkSize: 2 ** 20 };
  return promisify(gunzip)(bytes, options).catch((error) => {
    throw explain(source, error);
  });
}

/** A whole file, with any gzip undone. */
export async function readBytes(path: string, { signal }: RunOptions = {}): Promise<Buffer> {
  const bytes = await readFile(path, { signal }).catch((error) => {
    signal?.throwIfAborted();
    throw explain(path, error);
  });
  return unpacked(bytes, path);
}

export const startsWith = (bytes: Buffer, magic: string): boolean =>
  bytes.toString("latin1", 0, magic.length) === magic;

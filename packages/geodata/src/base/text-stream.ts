import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { pipeline, type Readable } from "node:stream";
import { constants, createGunzip, gunzipSync } from "node:zlib";
import { InputError, type RunOptions } from "@hierx/graph";

export interface StageOptions extends RunOptions {
  stage: string;
}

const HEAD_BYTES = 4096;
const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

function decoderFor(start: Uint8Array): TextDecoder {
  if (start[0] === 0xff && start[1] === 0xfe) return new TextDecoder("utf-16le");
  return new TextDecoder(start[0] === 0xfe && start[1] === 0xff ? "utf-16be" : "utf-8");
}

/** Turns the faults of a file into a sentence; any other error is returned as it is. */
export function explainReadError(path: string, error: unknown): unknown {
  const code = String((error as NodeJS.ErrnoException)?.code);
  if (code === "ENOENT" || code === "ENOTDIR") {
    return new InputError(`${path} does not exist; check the path.`);
  }
  if (code === "EISDIR") return new InputError(`${path} is a folder; name the file in it.`);
  if (code === "EACCES" || code === "EPERM") {
    return new InputError(`${path} may not be read; check its permissions.`);
  }
  if (!code.startsWith("Z_")) return error;
  return new InputError(`${path} is a truncated or damaged gzip file; download it again.`);
}

/** The start of a file, to tell its format by: as stored, and as text with any gzip undone. */
export async function readHead(path: string): Promise<{ bytes: Buffer; text: string }> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file
      .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
      .finally(() => file.close());
    const bytes = buffer.subarray(0, bytesRead);
    const plain = isGzip(bytes)
      ? gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES)
      : bytes;
    return { bytes, text: decoderFor(plain).decode(plain) };
  } catch (error) {
    throw explainReadError(path, error);
  }
}

/** A text file of any size, gzipped or not, in pieces. */
export async function* streamText(
  path: string,
  { stage, onProgress, signal }: StageOptions,
): AsyncGenerator<string> {
  const { bytes } = await readHead(path);
  const { size } = await stat(path);
  const file = createReadStream(path, { highWaterMark: 2 ** 18 });
  // A failure anywhere in the pipeline also ends the loop below, which reports it.
  const plain: Readable = isGzip(bytes)
    ? pipeline(file, createGunzip({ chunkSize: 2 ** 18 }), () => {})
    : file;
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of plain) {
      signal?.throwIfAborted();
      decoder ??= decoderFor(chunk);
      yield decoder.decode(chunk, { stream: true });
      onProgress?.({ stage, done: file.bytesRead, total: size });
    }
  } catch (error) {
    throw explainReadError(path, error);
  } finally {
    file.destroy();
  }
}

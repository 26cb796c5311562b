import { createRequire } from "node:module";
import { promisify } from "node:util";
import { inflateRaw } from "node:zlib";
import { InputError } from "@hierx/graph";
import type { Entry, ZipFile } from "yauzl";
import { crc32 } from "../base/checksum.js";
import { MAX_FILE_BYTES, tooLarge } from "./bytes.js";

/** The files in an archive, by their paths within it. Each is unpacked when it is called. */
export type Archive = Map<string, () => Promise<Buffer>>;

const [STORED, DEFLATED] = [0, 8];

const damaged = (source: string): InputError =>
  new InputError(`${source} is a truncated or damaged zip file; download or export it again.`);

async function unpack(whole: Buffer, zip: ZipFile, entry: Entry, source: string): Promise<Buffer> {
  const { compressionMethod: method, uncompressedSize: size } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(`${source} is encrypted or packed in an unusual way; unzip it first.`);
  }
  if (size > MAX_FILE_BYTES) throw tooLarge(source);
  // In one go: 0.4 s for a table of 3.6 million rows, against 0.7 s as the library's stream.
  const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const packed = whole.subarray(start, start + entry.compressedSize);
  const limits = { maxOutputLength: size + 1, chunkSize: 2 ** 18 };
  const bytes = method === STORED ? packed : await promisify(inflateRaw)(packed, limits);
  if (bytes.length !== size || crc32(bytes) !== entry.crc32) throw damaged(source);
  return bytes;
}

/** By yauzl, which unlike fflate gives the checksums: without them a flipped bit is another number. */
export async function openZip(bytes: Buffer, source: string): Promise<Archive> {
  // 10 ms, against 40 ms as an import, for which Node first scans the source for exports.
  const yauzl: typeof import("yauzl") = createRequire(import.meta.url)("yauzl");
  const archive: Archive = new Map();
  const refuse = (error: unknown): never => {
    throw error instanceof InputError ? error : damaged(source);
  };
  try {
    // Names are only keys here, so those that would be unsafe as paths need not be refused.
    const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
    for await (const entry of zip.eachEntry()) {
      const name = entry.fileNameRaw.toString().replaceAll("\\", "/");
      // macOS adds a hidden twin of every file.
      if (/(^|\/)(\._|__MACOSX\/)|\/$/.test(name)) continue;
      archive.set(name, () => unpack(bytes, zip, entry, source).catch(refuse));
    }
  } catch (error) {
    refuse(error);
  }
  return archive;
}

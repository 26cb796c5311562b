import { promisify } from "node:util";
import { inflateRaw } from "node:zlib";
import { InputError } from "@hierx/graph";
import { crc32 } from "../base/checksum.js";
import { MAX_FILE_BYTES, tooLarge } from "./bytes.js";

/** The files in an archive, by their paths within it. Each is unpacked when it is called. */
export type Archive = Map<string, () => Promise<Buffer>>;

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

const damaged = (source: string): InputError =>
  new InputError(`${source} is a truncated or damaged zip file; download or export it again.`);

/** The unpacked size, packed size and position, any of which may be in a ZIP64 field. */
function entryExtent(zip: Buffer, entry: number, extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1)
    at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return [24, 20, 42].map((field) => {
    const value = zip.readUInt32LE(entry + field);
    if (value !== IN_ZIP64) return value;
    at += 8;
    return Number(extra.readBigUInt64LE(at));
  });
}

async function unpack(zip: Buffer, entry: number, extra: Buffer, source: string): Promise<Buffer> {
  const method = zip.readUInt16LE(entry + 10);
  if (zip[entry + 8] & 1 || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(`${source} is encrypted or packed in an unusual way; unzip it first.`);
  }
  const [size, packedSize, local] = entryExtent(zip, entry, extra);
  if (size > MAX_FILE_BYTES) throw tooLarge(source);
  const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
  const packed = zip.subarray(start, start + packedSize);
  const limits = { maxOutputLength: size + 1, chunkSize: 2 ** 18 };
  const bytes = method === STORED ? packed : await promisify(inflateRaw)(packed, limits);
  if (bytes.length !== size || crc32(bytes) !== zip.readUInt32LE(entry + 16)) throw damaged(source);
  return bytes;
}

export function openZip(zip: Buffer, source: string): Archive {
  const archive: Archive = new Map();
  const refuse = (error: unknown): never => {
    throw error instanceof InputError ? error : damaged(source);
  };
  try {
    const end = zip.lastIndexOf(END_OF_DIRECTORY);
    if (end < 0) throw damaged(source);
    const isZip64 = end >= 20 && zip.readUInt32LE(end - 20) === ZIP64_LOCATOR;
    let at = isZip64
      ? Number(zip.readBigUInt64LE(Number(zip.readBigUInt64LE(end - 12)) + 48))
      : zip.readUInt32LE(end + 16);
    while (zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
      const entry = at;
      const nameEnd = entry + 46 + zip.readUInt16LE(entry + 28);
      const extra = zip.subarray(nameEnd, nameEnd + zip.readUInt16LE(entry + 30));
      const name = zip.toString("utf8", entry + 46, nameEnd).replaceAll("\\", "/");
      // macOS adds a hidden twin of every file.
      if (!/(^|\/)(\._|__MACOSX\/)|\/$/.test(name)) {
        archive.set(name, () => unpack(zip, entry, extra, source).catch(refuse));
      }
      at = nameEnd + extra.length + zip.readUInt16LE(entry + 32);
    }
  } catch (error) {
    refuse(error);
  }
  return archive;
}

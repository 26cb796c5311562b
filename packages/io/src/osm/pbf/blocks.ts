import { readSync } from "node:fs";
import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { InputError } from "@hierx/graph";
import { BYTES, Cursor, Damage, field, VARINT } from "./cursor.js";
import { unpackLz4 } from "./lz4.js";

// Both are the format's own limits.
const MAX_HEADER_BYTES = 2 ** 16;
const MAX_BLOCK_BYTES = 2 ** 25;

const UNSUPPORTED = new Map([
  [field(4, BYTES), "LZMA"],
  [field(5, BYTES), "bzip2"],
  [field(7, BYTES), "Zstandard"],
]);

export interface PbfFile {
  path: string;
  descriptor: number;
  size: number;
}

export interface Block {
  type: string;
  offset: number;
  length: number;
}

export function explainDamage(path: string, offset: number, error: unknown): unknown {
  if (!(error instanceof Damage)) return error;
  return new InputError(
    `${path} is damaged in the block at byte ${offset}: ${error.message}; download it again.`,
  );
}

function readBytes({ path, descriptor, size }: PbfFile, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let done = 0; done < length; ) {
    const count = readSync(descriptor, bytes, done, length - done, offset + done);
    if (count === 0) throw truncated(path, size);
    done += count;
  }
  return bytes;
}

const truncated = (path: string, size: number): InputError =>
  new InputError(
    `${path} is truncated: it ends inside a block, at byte ${size}; download it again.`,
  );

function readBlockHeader(file: PbfFile, offset: number): Block {
  const end = readBytes(file, offset, 4).readUInt32BE();
  if (end > MAX_HEADER_BYTES) throw new Damage("its header is over the limit of 64 KiB");
  const cursor = new Cursor(readBytes(file, offset + 4, end));
  const block = { type: "", offset: offset + 4 + end, length: 0 };
  while (cursor.before(end)) {
    const key = cursor.integer();
    if (key === field(1, BYTES)) block.type = cursor.slice(end).toString();
    else if (key === field(3, VARINT)) block.length = cursor.integer();
    else cursor.skip(key, end);
  }
  // No checksum covers the type, so skipping an unknown one could drop data unnoticed.
  if (block.type !== "OSMHeader" && block.type !== "OSMData") {
    throw new Damage("it is neither a header nor data");
  }
  if (block.length <= 0) throw new Damage("it has no size");
  if (block.length > MAX_BLOCK_BYTES) throw new Damage("it is over the limit of 32 MiB");
  if (block.offset + block.length > file.size) throw truncated(file.path, file.size);
  return block;
}

/** Hops from header to header, so that a truncated file is refused before any long work. */
export function listBlocks(file: PbfFile): Block[] {
  const blocks: Block[] = [];
  for (let offset = 0; offset < file.size; ) {
    try {
      const block = readBlockHeader(file, offset);
      blocks.push(block);
      offset = block.offset + block.length;
    } catch (error) {
      throw explainDamage(file.path, offset, error);
    }
  }
  return blocks;
}

async function unpackZlib(packed: Buffer, size: number): Promise<Buffer> {
  // One chunk that holds everything means one trip to the thread pool and no copy.
  const options = { chunkSize: size + 64, maxOutputLength: size + 1 };
  const plain = await promisify(inflate)(packed, options).catch(() => undefined);
  if (plain?.length !== size) throw new Damage("its compressed data does not unpack");
  return plain;
}

/** The content of a block. Inflating runs on Node's thread pool, beside the caller's decoding. */
export async function unpackBlock(file: PbfFile, { offset, length }: Block): Promise<Buffer> {
  const cursor = new Cursor(readBytes(file, offset, length));
  let size = -1;
  let data: { key: number; bytes: Buffer } | undefined;
  while (cursor.before(length)) {
    const key = cursor.integer();
    if (key === field(2, VARINT)) size = cursor.integer();
    else if (key % 8 === BYTES && key < 64) data = { key, bytes: cursor.slice(length) };
    else cursor.skip(key, length);
  }
  if (!data) throw new Damage("it holds no data");
  if (data.key === field(1, BYTES)) {
    if (size >= 0 && size !== data.bytes.length) throw new Damage("it is not of its stated size");
    return data.bytes;
  }
  if (size < 0) throw new Damage("it has no size");
  if (size > MAX_BLOCK_BYTES) throw new Damage("it unpacks to over the limit of 32 MiB");
  if (data.key === field(3, BYTES)) return unpackZlib(data.bytes, size);
  if (data.key === field(6, BYTES)) return unpackLz4(data.bytes, size);
  throw new InputError(
    `${file.path} is compressed with ${UNSUPPORTED.get(data.key) ?? "an unknown method"}, which cannot be read here; write it again with zlib, the default of every OSM tool.`,
  );
}

// The byte layout of a .hx file, as docs/format.md specifies it.

import { crc32 } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";

export const MAGIC = Buffer.from("\x89HIERX\r\n", "latin1");
const FORMAT_VERSION = 1;
export const PRELUDE_BYTES = 40;
const TABLE_ROW_BYTES = 24;
export const MAX_HEADER_BYTES = 2 ** 26;
export const MAX_SECTIONS = 2 ** 22;
const ALIGNMENT = 64;

/** A section's type code is its place in this list. */
export const ARRAY_TYPES = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigUint64Array,
  BigInt64Array,
] as const;

export interface Prelude {
  headerBytes: number;
  sectionCount: number;
  fileBytes: number;
  /** Of everything between the prelude and the first section. */
  indexChecksum: number;
}

export interface SectionRow {
  offset: number;
  byteLength: number;
  type: number;
  /** Of the section and the padding after it. */
  checksum: number;
}

/** A file contradicts itself. The reader adds the file's name and what to do. */
export class Damage extends Error {}

export function damaged(path: string, cause: Damage): InputError {
  return new InputError(`${path} is damaged: ${cause.message}; copy it or build it again.`, {
    cause,
  });
}

export function aligned(bytes: number): number {
  return Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
}

export function firstSectionOffset(headerBytes: number, sectionCount: number): number {
  return aligned(PRELUDE_BYTES + headerBytes + sectionCount * TABLE_ROW_BYTES);
}

export function encodePrelude(prelude: Prelude): Buffer {
  const bytes = Buffer.alloc(PRELUDE_BYTES);
  MAGIC.copy(bytes);
  bytes.writeUInt32LE(FORMAT_VERSION, 8);
  bytes.writeUInt32LE(prelude.headerBytes, 12);
  bytes.writeBigUInt64LE(BigInt(prelude.fileBytes), 16);
  bytes.writeUInt32LE(prelude.sectionCount, 24);
  bytes.writeUInt32LE(prelude.indexChecksum, 28);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 36)), 36);
  return bytes;
}

/** `bytes` is the start of a file of `size` bytes, and shorter than a prelude only if the file is. */
export function decodePrelude(bytes: Buffer, path: string, size: number): Prelude {
  const truncated = (expected: string): InputError =>
    new InputError(
      `${path} is truncated: it has ${size} bytes ${expected}; copy it or build it again.`,
    );
  if (size === 0)
    throw new InputError(`${path} is empty; build the model again with \`buildModel\`.`);
  const start = bytes.subarray(0, MAGIC.length);
  if (!start.equals(MAGIC.subarray(0, start.length))) {
    throw new InputError(
      `${path} is not a hierx model, since it does not start with the .hx signature; make one with \`buildModel\`.`,
    );
  }
  // Before the checksum: a later version may lay out everything after its number differently.
  const version = bytes.length >= 12 ? bytes.readUInt32LE(8) : FORMAT_VERSION;
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `${path} is too new: it has format version ${version} and this hierx reads up to version ${FORMAT_VERSION}; upgrade hierx or build the model again.`,
    );
  }
  if (bytes.length < PRELUDE_BYTES) throw truncated("and ends inside its header");
  if (version === 0 || bytes.readUInt32LE(36) !== crc32(bytes.subarray(0, 36))) {
    throw new Damage("its first bytes fail their checksum");
  }
  const prelude = {
    headerBytes: bytes.readUInt32LE(12),
    fileBytes: Number(bytes.readBigUInt64LE(16)),
    sectionCount: bytes.readUInt32LE(24),
    indexChecksum: bytes.readUInt32LE(28),
  };
  if (size < prelude.fileBytes) throw truncated(`of ${prelude.fileBytes}`);
  if (size > prelude.fileBytes) {
    throw new Damage(`it has ${size} bytes where ${prelude.fileBytes} were written`);
  }
  const { headerBytes, sectionCount } = prelude;
  const overLimit = headerBytes > MAX_HEADER_BYTES || sectionCount > MAX_SECTIONS;
  if (overLimit || firstSectionOffset(headerBytes, sectionCount) > size) {
    throw new Damage("its header claims an impossible size");
  }
  return prelude;
}

export function encodeTable(rows: readonly SectionRow[]): Buffer {
  const bytes = Buffer.alloc(rows.length * TABLE_ROW_BYTES);
  for (const [section, row] of rows.entries()) {
    const at = section * TABLE_ROW_BYTES;
    bytes.writeBigUInt64LE(BigInt(row.offset), at);
    bytes.writeBigUInt64LE(BigInt(row.byteLength), at + 8);
    bytes.writeUInt32LE(row.type, at + 16);
    bytes.writeUInt32LE(row.checksum, at + 20);
  }
  return bytes;
}

/** Sections must tile the file, so reading one never takes more memory than the file's size. */
export function decodeTable(bytes: Buffer, prelude: Prelude): SectionRow[] {
  const rows: SectionRow[] = [];
  let end = firstSectionOffset(prelude.headerBytes, prelude.sectionCount);
  for (let section = 0; section < prelude.sectionCount; section++) {
    const at = section * TABLE_ROW_BYTES;
    const row = {
      offset: Number(bytes.readBigUInt64LE(at)),
      byteLength: Number(bytes.readBigUInt64LE(at + 8)),
      type: bytes.readUInt32LE(at + 16),
      checksum: bytes.readUInt32LE(at + 20),
    };
    if (row.offset !== end || row.byteLength % ARRAY_TYPES[row.type]?.BYTES_PER_ELEMENT !== 0) {
      throw new Damage(`section ${section} has an impossible place, size or type`);
    }
    end += aligned(row.byteLength);
    rows.push(row);
  }
  if (end !== prelude.fileBytes) throw new Damage("its sections do not add up to its size");
  return rows;
}

import { type FileHandle, open } from "node:fs/promises";
import { crc32, writeAtomically } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";
import { encodeHeader, typeCode } from "./header.js";
import {
  aligned,
  encodePrelude,
  encodeTable,
  firstSectionOffset,
  MAX_HEADER_BYTES,
  MAX_SECTIONS,
  PRELUDE_BYTES,
} from "./layout.js";
import { transferSections } from "./pieces.js";

async function writeExactly(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

async function writeData(file: FileHandle, data: unknown, options: RunOptions): Promise<void> {
  const { header, sections } = encodeHeader(data);
  if (header.length > MAX_HEADER_BYTES || sections.length > MAX_SECTIONS) {
    throw new RangeError(
      `A header of ${header.length} bytes with ${sections.length} sections is above the format's limits.`,
    );
  }
  const start = firstSectionOffset(header.length, sections.length);
  const checksums = await transferSections(sections, {
    ...options,
    start,
    transfer: ({ bytes, position }) => writeExactly(file, bytes, position),
  });
  let fileBytes = start;
  const rows = sections.map((array, section) => {
    const offset = fileBytes;
    fileBytes += aligned(array.byteLength);
    const { byteLength } = array;
    return { offset, byteLength, type: typeCode(array), checksum: checksums[section] };
  });
  const index = Buffer.concat([header, encodeTable(rows)], start - PRELUDE_BYTES);
  const prelude = encodePrelude({
    headerBytes: header.length,
    sectionCount: sections.length,
    fileBytes,
    indexChecksum: crc32(index),
  });
  await writeExactly(file, Buffer.concat([prelude, index]), 0);
}

/**
 * Saves plain data: nested objects and arrays of numbers, strings, booleans and typed arrays.
 * Something referenced twice is stored once. The file appears whole or not at all.
 */
export async function writeContainer(
  path: string,
  data: unknown,
  options: RunOptions = {},
): Promise<void> {
  const write = async (temporary: string): Promise<void> => {
    const file = await open(temporary, "w");
    try {
      await writeData(file, data, options);
    } finally {
      await file.close();
    }
  };
  await writeAtomically(path, write, options);
}

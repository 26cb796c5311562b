import { type FileHandle, open } from "node:fs/promises";
import { crc32 } from "@hierx/geodata/internal/base";
import { InputError, sharedArray } from "@hierx/graph";
import { fillSections, type ReadOptions } from "./fill.js";
import { decodeHeader } from "./header.js";
import {
  ARRAY_TYPES,
  Damage,
  decodePrelude,
  decodeTable,
  firstSectionOffset,
  MAGIC,
  PRELUDE_BYTES,
} from "./layout.js";

async function readExactly(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, done, bytes.length - done, position + done);
    if (bytesRead === 0) throw new Damage("it became shorter while it was read");
    done += bytesRead;
  }
}

async function readBytes(file: FileHandle, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.alloc(end - start);
  await readExactly(file, bytes, start);
  return bytes;
}

async function readData(file: FileHandle, path: string, options: ReadOptions): Promise<unknown> {
  const status = await file.stat();
  if (!status.isFile()) throw new InputError(`${path} is not a file, and a model is one .hx file.`);
  const first = await readBytes(file, 0, Math.min(status.size, PRELUDE_BYTES));
  const prelude = decodePrelude(first, path, status.size);
  const start = firstSectionOffset(prelude.headerBytes, prelude.sectionCount);
  const index = await readBytes(file, PRELUDE_BYTES, start);
  if (crc32(index) !== prelude.indexChecksum) throw new Damage("its header fails its checksum");
  const rows = decodeTable(index.subarray(prelude.headerBytes), prelude);
  const sections = rows.map(({ type, byteLength }) =>
    sharedArray<ArrayBufferView>(
      ARRAY_TYPES[type],
      byteLength / ARRAY_TYPES[type].BYTES_PER_ELEMENT,
    ),
  );
  const placed = rows.map(({ offset }, section) => ({ memory: sections[section].buffer, offset }));
  const checksums = await fillSections(file.fd, placed, options);
  const failed = rows.findIndex((row, section) => row.checksum !== checksums[section]);
  if (failed >= 0) {
    throw new Damage(`the section at byte ${rows[failed].offset} fails its checksum`);
  }
  return decodeHeader(index.subarray(0, prelude.headerBytes), sections);
}

/**
 * Reads what `writeContainer` saved, with every byte checked. Typed arrays come back on shared
 * memory.
 */
export async function readContainer(path: string, options: ReadOptions = {}): Promise<unknown> {
  const file = await open(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
    throw new InputError(`${path} does not exist; check the path, or make it with hierx build.`);
  });
  try {
    return await readData(file, path, options);
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw new InputError(`${path} is damaged: ${error.message}; copy it or build it again.`, {
      cause: error,
    });
  } finally {
    await file.close();
  }
}

/** Whether a path is a readable file that starts as a container does, whatever its name. */
export async function isContainer(path: string): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  if (!file) return false;
  const first = await readBytes(file, 0, MAGIC.length).catch(() => undefined);
  await file.close();
  return first?.equals(MAGIC) ?? false;
}

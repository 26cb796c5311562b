import { open, readSync } from "node:fs";
import { promisify } from "node:util";
import { crc32 } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { Container, type ReadOptions } from "./container.js";
import { decodeHeader } from "./header.js";
import { HeldFile } from "./held-file.js";
import {
  Damage,
  damaged,
  decodePrelude,
  decodeTable,
  firstSectionOffset,
  MAGIC,
  PRELUDE_BYTES,
} from "./layout.js";
import { Section } from "./outline.js";

const hold = async (path: string): Promise<HeldFile> =>
  new HeldFile(path, await promisify(open)(path, "r"));

function readBytes(file: HeldFile, start: number, end: number): Buffer {
  const bytes = Buffer.alloc(end - start);
  for (let done = 0; done < bytes.length; ) {
    const count = file.use((descriptor) =>
      readSync(descriptor, bytes, done, bytes.length - done, start + done),
    );
    if (count === 0) throw new Damage("it became shorter while it was read");
    done += count;
  }
  return bytes;
}

function readIndex(file: HeldFile, path: string): Container {
  const { status } = file;
  if (!status.isFile()) throw new InputError(`${path} is not a file, and a model is one .hx file.`);
  const first = readBytes(file, 0, Math.min(status.size, PRELUDE_BYTES));
  const prelude = decodePrelude(first, path, status.size);
  const start = firstSectionOffset(prelude.headerBytes, prelude.sectionCount);
  const index = readBytes(file, PRELUDE_BYTES, start);
  if (crc32(index) !== prelude.indexChecksum) throw new Damage("its header fails its checksum");
  const rows = decodeTable(index.subarray(prelude.headerBytes), prelude);
  const sections = rows.map((row) => new Section(row));
  const outline = decodeHeader(index.subarray(0, prelude.headerBytes), sections);
  return new Container(path, outline, sections, file);
}

/** Reads and checks all but the sections. The caller closes it. */
export async function openContainer(path: string): Promise<Container> {
  const file = await hold(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
    throw new InputError(`${path} does not exist; check the path, or make it with \`buildModel\`.`);
  });
  try {
    return readIndex(file, path);
  } catch (error) {
    file.close();
    throw error instanceof Damage ? damaged(path, error) : error;
  }
}

/**
 * Reads what `writeContainer` saved, with every byte checked. Typed arrays come back on shared
 * memory.
 */
export async function readContainer(path: string, options: ReadOptions = {}): Promise<unknown> {
  const container = await openContainer(path);
  try {
    const data = await container.load(container.outline, options);
    await container.verify(options);
    return data;
  } finally {
    container.close();
  }
}

/** Whether a path is a readable file that starts as a container does, whatever its name. */
export async function isContainer(path: string): Promise<boolean> {
  let file: HeldFile | undefined;
  try {
    file = await hold(path);
    return readBytes(file, 0, MAGIC.length).equals(MAGIC);
  } catch {
    return false;
  } finally {
    file?.close();
  }
}

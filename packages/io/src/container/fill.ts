import { readSync } from "node:fs";
import { crc32 } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";
import { defineJob, inlineScheduler, runJob, type Scheduler } from "@hierx/parallel";
import { aligned, Damage } from "./layout.js";

/** Stays in cache from the read, through the checksum, to the copy. */
const BUFFER_BYTES = 2 ** 18;
/** A file that makes a single task is read sooner than a thread starts. */
const TASK_BYTES = 2 ** 25;

export interface ReadOptions extends RunOptions {
  /** Shares out the reading of a large file. Default: the calling thread. */
  scheduler?: Scheduler;
}

/** Shared memory, and where in the file its bytes begin. */
interface Section {
  /** Not a view: a message to a worker keeps only the low 32 bits of a view's length. */
  memory: ArrayBufferLike;
  offset: number;
}

/**
 * Gives the checksum, or nothing if the file ends early. Under some hypervisors a fresh page faults
 * once for the kernel and again for the checksum, which costs far more than the copy from `buffer`.
 */
function fill(descriptor: number, { memory, offset }: Section, buffer: Uint8Array) {
  const end = aligned(memory.byteLength);
  let checksum = 0;
  for (let done = 0; done < end; ) {
    const count = readSync(
      descriptor,
      buffer,
      0,
      Math.min(BUFFER_BYTES, end - done),
      offset + done,
    );
    if (count === 0) return undefined;
    checksum = crc32(buffer.subarray(0, count), checksum);
    const kept = Math.min(count, memory.byteLength - done);
    if (kept > 0) new Uint8Array(memory, done, kept).set(buffer.subarray(0, kept));
    done += count;
  }
  return checksum;
}

const fillJob = defineJob<number, Section[], (number | undefined)[]>({
  name: "hierx.fill",
  module: import.meta.url,
  start(descriptor) {
    const buffer = new Uint8Array(BUFFER_BYTES);
    return (sections) => sections.map((section) => fill(descriptor, section, buffer));
  },
});

/** Reads each section into its memory, and gives their checksums. */
export async function fillSections(
  descriptor: number,
  sections: readonly Section[],
  { scheduler = inlineScheduler, signal, onProgress }: ReadOptions,
): Promise<(number | undefined)[]> {
  const tasks: Section[][] = [];
  let taskStart = -Infinity;
  for (const section of sections) {
    if (section.offset - taskStart >= TASK_BYTES) {
      tasks.push([]);
      taskStart = section.offset;
    }
    tasks[tasks.length - 1].push(section);
  }
  const checksums = await runJob(tasks.length > 1 ? scheduler : inlineScheduler, fillJob, {
    shared: descriptor,
    tasks,
    signal,
    onProgress: (done, total) => onProgress?.({ stage: "Opening the model", done, total }),
  });
  if (checksums.flat().includes(undefined)) throw new Damage("it became shorter while it was read");
  return checksums.flat();
}

import { closeSync, openSync, readSync } from "node:fs";
import { crc32 } from "@hierx/geodata/internal/base";
import { defineJob } from "@hierx/parallel";
import { aligned } from "./layout.js";

/** Stays in cache from the read, through the checksum, to the copy. */
const BUFFER_BYTES = 2 ** 18;

/** Where a section lies in the file, and where it goes. */
export interface Fill {
  offset: number;
  byteLength: number;
  /**
   * Absent if only the checksum is wanted. Not a view: a message to a worker keeps only the low 32
   * bits of a view's length.
   */
  memory?: ArrayBufferLike;
}

/** Absent where the file ends early. */
export type Checksums = (number | undefined)[];

/**
 * Under some hypervisors a fresh page faults once for the kernel and again for the checksum, which
 * costs far more than the copy from `buffer`.
 */
function fillOne(descriptor: number, { memory, offset, byteLength }: Fill, buffer: Uint8Array) {
  const end = aligned(byteLength);
  let checksum = 0;
  for (let done = 0; done < end; ) {
    const wanted = Math.min(BUFFER_BYTES, end - done);
    const count = readSync(descriptor, buffer, 0, wanted, offset + done);
    if (count === 0) return undefined;
    checksum = crc32(buffer.subarray(0, count), checksum);
    const kept = Math.min(count, byteLength - done);
    if (memory && kept > 0) new Uint8Array(memory, done, kept).set(buffer.subarray(0, kept));
    done += count;
  }
  return checksum;
}

export function fillAll(descriptor: number, fills: readonly Fill[]): Checksums {
  const buffer = new Uint8Array(BUFFER_BYTES);
  return fills.map((fill) => fillOne(descriptor, fill, buffer));
}

/** A task is the index of a batch. It gives no checksums if its worker cannot read that path. */
export const fillJob = defineJob<{ path: string; batches: Fill[][] }, number, Checksums>({
  name: "hierx.fill",
  module: import.meta.url,
  writes: ({ batches }) =>
    batches.flat().flatMap(({ memory }) => (memory ? { buffer: memory } : [])),
  start:
    ({ path, batches }) =>
    (batch) => {
      let descriptor: number | undefined;
      try {
        descriptor = openSync(path, "r");
        return fillAll(descriptor, batches[batch]);
      } catch {
        return [];
      } finally {
        if (descriptor !== undefined) closeSync(descriptor);
      }
    },
});

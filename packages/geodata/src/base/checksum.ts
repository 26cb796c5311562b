import * as zlib from "node:zlib";

let table: Int32Array | undefined;

/** CRC-32 as in gzip and PNG, a byte at a time, for Node before 20.15. */
export function portableCrc32(bytes: Uint8Array, previous = 0): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let bits = byte;
    for (let step = 0; step < 8; step++) bits = (bits >>> 1) ^ (bits & 1 ? 0xedb88320 : 0);
    return bits;
  });
  let state = ~previous;
  for (let at = 0; at < bytes.length; at++)
    state = table[(state ^ bytes[at]) & 255] ^ (state >>> 8);
  return ~state >>> 0;
}

/** Continues from `previous`, the checksum of the bytes before. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  // zlib takes an empty buffer's null pointer as a request to start afresh.
  if (bytes.length === 0) return previous;
  return (zlib.crc32 ?? portableCrc32)(bytes, previous);
}

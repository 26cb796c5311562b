/** For the tags from 0xc4 on that give a length: its width, and the bytes between it and the data. */
const WITH_BYTES: Record<number, [width: number, extra: number]> = {
  196: [1, 0],
  197: [2, 0],
  198: [4, 0],
  199: [1, 1],
  200: [2, 1],
  201: [4, 1],
  217: [1, 0],
  218: [2, 0],
  219: [4, 0],
};
/** Bytes after the tags 0xca to 0xd8: floats, unsigned and signed integers, fixed extensions. */
const FIXED_BYTES = [4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17];

/**
 * Throws unless every array and map has the items that it announces. The decoder makes room for
 * them before it reads them, so a few false lengths would otherwise exhaust the memory.
 */
export function checkMessagePack(message: Uint8Array): void {
  const bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
  let at = 0;
  const length = (width: number): number => {
    at += width;
    return bytes.readUIntBE(at - width, width);
  };
  for (let owed = 1; owed > 0; owed--) {
    const tag = length(1);
    if (tag >= 0x80 && tag < 0xa0) owed += (tag & 15) * (tag < 0x90 ? 2 : 1);
    else if (tag >= 0xa0 && tag < 0xc0) at += tag & 31;
    else if (tag >= 0xca && tag < 0xd9) at += FIXED_BYTES[tag - 0xca];
    else if (tag >= 0xdc && tag < 0xe0) owed += length(tag & 1 ? 4 : 2) * (tag < 0xde ? 1 : 2);
    else if (tag in WITH_BYTES) {
      const skipped = length(WITH_BYTES[tag][0]) + WITH_BYTES[tag][1];
      at += skipped;
    }
  }
}

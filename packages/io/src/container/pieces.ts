import { crc32 } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";
import { aligned } from "./layout.js";

/** Small enough to be in cache still when its checksum is taken. */
const PIECE_BYTES = 2 ** 22;
/** Enough to keep Node's four file threads busy, although most sections are tiny. */
const BYTES_IN_FLIGHT = 8 * PIECE_BYTES;
const PIECES_IN_FLIGHT = 256;

/** Bytes of a section, or the padding after it, and their place in the file. */
interface Piece {
  section: number;
  position: number;
  bytes: Uint8Array;
}

function* piecesOf(sections: readonly ArrayBufferView[], start: number): Generator<Piece> {
  let position = start;
  for (const [section, { buffer, byteOffset, byteLength }] of sections.entries()) {
    for (let done = 0; done < byteLength; done += PIECE_BYTES) {
      const bytes = new Uint8Array(
        buffer,
        byteOffset + done,
        Math.min(PIECE_BYTES, byteLength - done),
      );
      yield { section, position: position + done, bytes };
    }
    const padding = new Uint8Array(aligned(byteLength) - byteLength);
    if (padding.length > 0) yield { section, position: position + byteLength, bytes: padding };
    position += aligned(byteLength);
  }
}

/**
 * Moves sections to a file, several pieces at a time, and gives each section's checksum.
 * This thread sums one piece while the file threads move the next ones.
 */
export async function transferSections(
  sections: readonly ArrayBufferView[],
  options: { start: number; transfer: (piece: Piece) => Promise<void> } & RunOptions,
): Promise<Uint32Array> {
  const { start, transfer, signal, onProgress } = options;
  const checksums = new Uint32Array(sections.length);
  const total = sections.reduce((sum, section) => sum + aligned(section.byteLength), 0);
  const moving: { piece: Piece; moved: Promise<void> }[] = [];
  let movingBytes = 0;
  const finishOldest = async (): Promise<void> => {
    const { piece, moved } = moving[0];
    await moved;
    moving.shift();
    movingBytes -= piece.bytes.length;
    checksums[piece.section] = crc32(piece.bytes, checksums[piece.section]);
    onProgress?.({
      stage: "Saving the model",
      done: piece.position + piece.bytes.length - start,
      total,
    });
  };
  try {
    for (const piece of piecesOf(sections, start)) {
      signal?.throwIfAborted();
      const moved = transfer(piece);
      // Its failure is met in turn by finishOldest, and must not count as unhandled until then.
      moved.catch(() => {});
      moving.push({ piece, moved });
      movingBytes += piece.bytes.length;
      while (movingBytes > BYTES_IN_FLIGHT || moving.length > PIECES_IN_FLIGHT)
        await finishOldest();
    }
    while (moving.length > 0) await finishOldest();
  } finally {
    await Promise.allSettled(moving.map(({ moved }) => moved));
  }
  return checksums;
}

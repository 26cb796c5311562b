import { open } from "node:fs/promises";
import type { RunOptions } from "@hierx/graph";
import { ByteBuffer } from "./byte-buffer.js";

export interface RowWriter {
  count: number;
  start?(out: ByteBuffer): void;
  row(out: ByteBuffer, row: number): void;
  end?(out: ByteBuffer): void;
}

export interface StreamOptions extends RunOptions {
  /** Applied to each piece. Gzip members may follow one another, so each is packed alone. */
  pack?: (piece: Buffer) => Promise<Buffer>;
}

const PIECE_BYTES = 2 ** 20;
export const WRITING = "Writing";

function fill(writer: RowWriter, out: ByteBuffer, first: number): number {
  let row = first;
  while (row < writer.count && out.length < PIECE_BYTES) writer.row(out, row++);
  return row;
}

/** Writes a file in pieces. One piece is filled while the last is on its way to the disk. */
export async function streamRows(
  path: string,
  writer: RowWriter,
  { onProgress, signal, pack }: StreamOptions,
): Promise<void> {
  const file = await open(path, "w");
  const save = async (piece: Buffer): Promise<void> =>
    file.writeFile(pack ? await pack(piece) : piece);
  let [out, spare] = [new ByteBuffer(), new ByteBuffer()];
  let saving = Promise.resolve();
  try {
    writer.start?.(out);
    let row = 0;
    do {
      row = fill(writer, out, row);
      if (row === writer.count) writer.end?.(out);
      await saving;
      signal?.throwIfAborted();
      onProgress?.({ stage: WRITING, done: row, total: writer.count });
      saving = save(out.take());
      [out, spare] = [spare, out];
    } while (row < writer.count);
    await saving;
  } finally {
    await saving.catch(() => {});
    await file.close();
  }
}

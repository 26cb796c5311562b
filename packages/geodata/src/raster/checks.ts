import { open, stat } from "node:fs/promises";
import { InputError } from "@hierx/graph";
import type { GeoTIFFImage } from "geotiff";
import { readHead } from "../base/text-stream.js";

const MAX_BLOCK_CELLS = 2 ** 28;
const MAX_TAGS = 1024;

export const damaged = (path: string): InputError =>
  new InputError(`${path} is truncated or damaged; download or export it again.`);

/** The library allocates whatever a tag claims to hold, so the claims are checked first. */
export async function checkDirectory(path: string): Promise<void> {
  const { bytes: head } = await readHead(path);
  if (head.length < 16 || !/^(II[*+]\0|MM\0[*+])/.test(head.toString("latin1", 0, 4))) {
    throw new InputError(`${path} is not a TIFF file; export the raster as a GeoTIFF.`);
  }
  const number = (bytes: Buffer, at: number, size: number): number => {
    const digits = [...bytes.subarray(at, at + size)];
    return (head[0] === 0x49 ? digits.reverse() : digits).reduce(
      (sum, digit) => 256 * sum + digit,
      0,
    );
  };
  const [word, countBytes, tagBytes] = head.subarray(2, 4).includes("+") ? [8, 8, 20] : [4, 2, 12];
  const [start, { size }] = [number(head, word, word), await stat(path)];
  if (start >= size) throw damaged(path);
  const tags = Buffer.alloc(countBytes + MAX_TAGS * tagBytes);
  const file = await open(path);
  const { bytesRead } = await file.read(tags, 0, tags.length, start).finally(() => file.close());
  const end = countBytes + number(tags, 0, countBytes) * tagBytes;
  if (end > bytesRead) throw damaged(path);
  for (let at = countBytes; at < end; at += tagBytes) {
    if (number(tags, at + 4, word) > size) throw damaged(path);
  }
}

/** Where the blocks lie. Bytes past the end of the file would read as zeros, and lose people silently. */
export async function checkedBlocks(image: GeoTIFFImage, path: string) {
  const directory = image.getFileDirectory();
  const list = async (tag: "TileOffsets" | "StripOffsets" | "TileByteCounts" | "StripByteCounts") =>
    Float64Array.from((await directory.loadValue(tag)) ?? [], Number);
  const offsets = await list(image.isTiled ? "TileOffsets" : "StripOffsets");
  const sizes = await list(image.isTiled ? "TileByteCounts" : "StripByteCounts");
  const { size } = await stat(path);
  const blockCells = image.getTileWidth() * image.getTileHeight() * image.getSamplesPerPixel();
  const isCut = offsets.some((at, block) => !(at + sizes[block] <= size));
  const planes = image.planarConfiguration === 2 ? image.getSamplesPerPixel() : 1;
  const across = Math.ceil(image.getWidth() / image.getTileWidth());
  const needed = planes * across * Math.ceil(image.getHeight() / image.getTileHeight());
  if (isCut || offsets.length < needed) throw damaged(path);
  if (!(blockCells > 0 && blockCells <= MAX_BLOCK_CELLS)) {
    throw new InputError(
      `${path} has blocks of ${blockCells} cells, above the limit of 268 million; export it with tiles.`,
    );
  }
  return { offsets, sizes };
}

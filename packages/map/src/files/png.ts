import { constants, deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);

// node:zlib has crc32 only from Node 20.15.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, "latin1");
  bytes.set(data, 8);
  let crc = -1;
  for (let at = 4; at < data.length + 8; at++) {
    crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  }
  bytes.writeInt32BE(~crc, data.length + 8);
  return bytes;
}

export interface Bitmap {
  width: number;
  height: number;
  /** RGB or RGBA, told apart by their number. */
  pixels: Uint8Array;
}

export function encodePng(
  { width, height, pixels }: Bitmap,
  options: { quick?: boolean; text?: Record<string, string | undefined> } = {},
): Buffer {
  const rowBytes = pixels.length / height;
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([8, rowBytes === 4 * width ? 6 : 2], 8);
  const rows = Buffer.alloc(height * (rowBytes + 1));
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
  }
  // On tiles, runs alone take 0.6 of the time of the fastest level, for a third more bytes.
  const strategy = options.quick ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    ...Object.entries(options.text ?? {})
      .filter(([, text]) => text)
      .map(([keyword, text]) => chunk("iTXt", Buffer.from(`${keyword}\0\0\0\0\0${text}`))),
    chunk("IDAT", deflateSync(rows, { strategy, chunkSize: 2 ** 18 })),
    chunk("IEND", new Uint8Array()),
  ]);
}

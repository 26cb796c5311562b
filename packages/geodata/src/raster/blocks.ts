// Reads the tiles or strips of one image in a TIFF.
import type { FileHandle } from "node:fs/promises";
import { inflateSync } from "node:zlib";
import { InputError } from "@hierx/graph";
import { type GeoTIFFImage, getDecoder } from "geotiff";
import { startsWith } from "../files/bytes.js";
import { checkedBlocks, damaged } from "./checks.js";
import { isReadable, rowBytes, type SampleLayout, samplesOf } from "./samples.js";

export type Window = [left: number, top: number, right: number, bottom: number];

/** For each band, the stored values of a window, row by row. */
export type WindowReader = (window: Window) => Promise<Float64Array[]>;

const [NONE, LZW, JPEG, PACKBITS, LERC, ZSTD] = [1, 5, 7, 32773, 34887, 50000];
const DEFLATE = [8, 32946];
const UNSUPPORTED: Record<number, string> = {
  2: "CCITT RLE",
  3: "CCITT fax",
  4: "CCITT fax",
  6: "old JPEG",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
  52546: "JPEG XL",
};
const [BY_BAND, YCBCR] = [2, 6];

const convert = (option: string): string =>
  `convert it, as with "gdal_translate ${option} IN.tif OUT.tif"`;

async function unpacker(image: GeoTIFFImage, path: string, warnings: string[], most: number) {
  const directory = image.getFileDirectory();
  const compression = Number((await directory.loadValue("Compression")) ?? NONE);
  if (compression === NONE) return { compression, unpack: async (bytes: Uint8Array) => bytes };
  if (DEFLATE.includes(compression)) {
    return {
      compression,
      unpack: async (bytes: Uint8Array) => inflateSync(bytes, { maxOutputLength: most + 1 }),
    };
  }
  if (![LZW, JPEG, PACKBITS, LERC, ZSTD].includes(compression)) {
    const name = UNSUPPORTED[compression] ?? `the method ${compression}`;
    throw new InputError(
      `${path} is compressed with ${name}, which cannot be read; ${convert("-co COMPRESS=DEFLATE")}.`,
    );
  }
  if (compression === JPEG)
    warnings.push(`${path} is compressed with JPEG, so its values are only roughly the counts.`);
  const parameters = {
    planarConfiguration: image.planarConfiguration,
    JPEGTables: await directory.loadValue("JPEGTables"),
    LercParameters: await directory.loadValue("LercParameters"),
  };
  const decoder = await getDecoder(compression, parameters as never);
  const unpack = async (bytes: Uint8Array) =>
    new Uint8Array(await decoder.decodeBlock(bytes.buffer));
  return { compression, unpack };
}

async function layoutOf(image: GeoTIFFImage, path: string): Promise<SampleLayout> {
  const directory = image.getFileDirectory();
  const bandCount = image.getSamplesPerPixel();
  const kinds = Array.from({ length: bandCount }, (_, band) => ({
    format: image.getSampleFormat(band) ?? image.getSampleFormat(0),
    bits:
      directory.getValue("BitsPerSample")?.[band] ?? directory.getValue("BitsPerSample")?.[0] ?? 1,
  }));
  const [{ format, bits }] = kinds;
  const isAlike = kinds.every((kind) => kind.format === format && kind.bits === bits);
  // Writers disagree on the order of three bytes in a big-endian file.
  if (!isAlike || !isReadable(kinds[0]) || (bits === 24 && !image.littleEndian)) {
    const what = !isAlike
      ? "bands of different types"
      : format > 4
        ? "complex numbers"
        : `${format === 3 ? "floats" : "integers"} of ${bits} bits`;
    throw new InputError(
      `${path} holds ${what}, which cannot be read; ${convert("-ot Float64 -co NBITS=64")}.`,
    );
  }
  if ((await directory.loadValue("PhotometricInterpretation")) === YCBCR) {
    throw new InputError(
      `${path} is a colour picture (YCbCr) and holds no counts; use the raster that it was drawn from.`,
    );
  }
  const stride = image.planarConfiguration === BY_BAND ? 1 : bandCount;
  const predictor = Number((await directory.loadValue("Predictor")) ?? 1);
  return {
    format,
    bits,
    littleEndian: image.littleEndian,
    predictor,
    stride,
    rowLength: stride * image.getTileWidth(),
  };
}

/** `absent` is the value of the cells in a block that a sparse file leaves out. */
export async function windowReader(
  image: GeoTIFFImage,
  { file, path }: { file: FileHandle; path: string },
  absent: number,
  warnings: string[],
): Promise<WindowReader> {
  const { offsets, sizes } = await checkedBlocks(image, path);
  const layout = await layoutOf(image, path);
  const [wide, high, bandCount] = [
    image.getTileWidth(),
    image.getTileHeight(),
    image.getSamplesPerPixel(),
  ];
  const { compression, unpack } = await unpacker(image, path, warnings, high * rowBytes(layout));
  if (![LZW, ZSTD, ...DEFLATE].includes(compression)) layout.predictor = 1;
  const across = Math.ceil(image.getWidth() / wide);
  const perPlane = across * Math.ceil(image.getHeight() / high);
  const { stride, rowLength } = layout;

  async function readBlock(block: number, rows: number): Promise<ArrayLike<number> | undefined> {
    if (sizes[block] === 0) return undefined;
    const packed = new Uint8Array(sizes[block]);
    await file.read(packed, 0, packed.length, offsets[block]);
    const bytes = await unpack(packed);
    if (bytes.length < rows * rowBytes(layout)) throw damaged(path);
    // For bytes that LERC could not shrink, the library returns the whole blob, with them at its end.
    const isBlob = compression === LERC && startsWith(Buffer.from(bytes.buffer), "Lerc2 ");
    const storedRows = image.getBlockHeight(Math.floor((block % perPlane) / across));
    return samplesOf(isBlob ? bytes.subarray(-storedRows * rowBytes(layout)) : bytes, layout, rows);
  }

  return async ([left, top, right, bottom]) => {
    const width = right - left;
    const bands = Array.from({ length: bandCount }, () => new Float64Array(width * (bottom - top)));
    for (let y = top - (top % high); y < bottom; y += high) {
      for (let x = left - (left % wide); x < right; x += wide) {
        const [first, end, rows] = [
          Math.max(x, left),
          Math.min(x + wide, right),
          Math.min(high, bottom - y),
        ];
        for (let plane = 0; plane < bandCount / stride; plane++) {
          const samples = await readBlock(plane * perPlane + (y / high) * across + x / wide, rows);
          for (let sample = 0; sample < stride; sample++) {
            const values = bands[plane + sample];
            for (let row = Math.max(0, top - y); row < rows; row++) {
              const to = (y + row - top) * width - left;
              const from = row * rowLength - x * stride + sample;
              if (!samples) values.fill(absent, to + first, to + end);
              else
                for (let column = first; column < end; column++)
                  values[to + column] = samples[from + column * stride];
            }
          }
        }
      }
    }
    return bands;
  };
}

// From the unpacked bytes of a tile or strip to numbers. The TIFF library's own code for this sums a
// predictor's differences before it puts their bytes in order, and knows no 64-bit integers.
import { endianness } from "node:os";

export interface SampleLayout {
  /** 1 for unsigned integers, 2 for signed, 3 for floats. */
  format: number;
  bits: number;
  littleEndian: boolean;
  /** 1 for none, 2 for differences between values, 3 for differences between the bytes of floats. */
  predictor: number;
  /** The values in a row of the block, and in one of its cells. */
  rowLength: number;
  stride: number;
}

type View = new (buffer: ArrayBufferLike) => ArrayLike<number> | ArrayLike<bigint>;

const VIEWS: Record<string, View | undefined> = {
  "1 8": Uint8Array,
  "1 16": Uint16Array,
  "1 32": Uint32Array,
  "1 64": BigUint64Array,
  "2 8": Int8Array,
  "2 16": Int16Array,
  "2 32": Int32Array,
  "2 64": BigInt64Array,
  "3 16": Uint16Array,
  "3 32": Float32Array,
  "3 64": Float64Array,
};
const IS_LITTLE_ENDIAN = endianness() === "LE";

export const isReadable = ({ format, bits }: Pick<SampleLayout, "format" | "bits">): boolean =>
  `${format} ${bits}` in VIEWS || (format === 1 && bits > 0 && bits < 32);

export const rowBytes = ({ rowLength, bits }: SampleLayout): number =>
  Math.ceil((rowLength * bits) / 8);

/** Values of an odd width follow each other with their highest bit first; a row starts a byte. */
function unpackBits(bytes: Uint8Array, layout: SampleLayout, rows: number): Uint32Array {
  const { rowLength, bits } = layout;
  const values = new Uint32Array(rows * rowLength);
  for (let row = 0, at = 0; row < rows; row++) {
    const start = row * rowBytes(layout);
    for (let bit = 0; bit < rowLength * bits; at++) {
      let value = 0;
      for (const end = bit + bits; bit < end; bit++) {
        value = (value << 1) | ((bytes[start + (bit >>> 3)] >> (7 - (bit & 7))) & 1);
      }
      values[at] = value;
    }
  }
  return values;
}

/** The sums wrap at the width of the values, as the differences did. */
function sumRows(bytes: Uint8Array, bits: number, rowLength: number, stride: number): void {
  const values = new (VIEWS[`1 ${bits}`] as View)(bytes.buffer) as unknown as number[];
  for (let start = 0; start < values.length; start += rowLength) {
    for (let at = start + stride; at < start + rowLength; at++) values[at] += values[at - stride];
  }
}

/** A row has the highest bytes of all its floats first, then the next, and so on. */
function gatherFloats(bytes: Uint8Array, { bits, rowLength, stride }: SampleLayout): Uint8Array {
  const size = bits / 8;
  sumRows(bytes, 8, rowLength * size, stride);
  const gathered = new Uint8Array(bytes.length);
  for (let start = 0; start < bytes.length; start += rowLength * size) {
    for (let byte = 0; byte < size; byte++) {
      const [from, to] = [
        start + byte * rowLength,
        start + (IS_LITTLE_ENDIAN ? size - 1 - byte : byte),
      ];
      for (let at = 0; at < rowLength; at++) gathered[to + at * size] = bytes[from + at];
    }
  }
  return gathered;
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31
      ? fraction
        ? Number.NaN
        : Infinity
      : exponent
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction * 2 ** -14;
  return bits & 0x8000 ? -size : size;
}

/** `stored` must hold at least `rows` rows. */
export function samplesOf(
  stored: Uint8Array,
  layout: SampleLayout,
  rows: number,
): ArrayLike<number> {
  const { format, bits, predictor } = layout;
  const Values = VIEWS[`${format} ${bits}`];
  if (!Values) return unpackBits(stored, layout, rows);
  let bytes: Uint8Array = new Uint8Array(stored.subarray(0, rows * rowBytes(layout)));
  if (predictor === 3) bytes = gatherFloats(bytes, layout);
  else {
    if (bits > 8 && layout.littleEndian !== IS_LITTLE_ENDIAN)
      Buffer.from(bytes.buffer)[`swap${bits as 16 | 32 | 64}`]();
    if (predictor === 2) sumRows(bytes, bits, layout.rowLength, layout.stride);
  }
  const values = new Values(bytes.buffer) as ArrayLike<number>;
  if (format === 3) return bits === 16 ? Float32Array.from(values, halfFloat) : values;
  return bits === 64 ? Float64Array.from(values, Number) : values;
}

import type { NumberList } from "@hierx/geodata/internal/base";

/** Says what is wrong inside a block; the caller knows the file and the place. */
export class Damage extends Error {}

export const VARINT = 0;
export const BYTES = 2;

/** The key that starts a field on the wire. */
export const field = (number: number, wireType: number): number => number * 8 + wireType;

/**
 * Reads protocol buffers without allocating. It never trusts a length: each is checked against
 * the end of the enclosing message, which the caller passes in.
 */
export class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  /** True while a message has fields left. */
  before(end: number): boolean {
    if (this.at > end) throw new Damage("a number runs past the end of its field");
    return this.at < end;
  }

  /** A plain varint, read as a signed 64-bit number. */
  integer(): number {
    const first = this.bytes[this.at];
    if (first < 0x80) {
      this.at++;
      return first;
    }
    return this.wide(false);
  }

  zigzag(): number {
    return this.wide(true);
  }

  private wide(zigzag: boolean): number {
    const { bytes } = this;
    let low = 0;
    let high = 0;
    for (let shift = 0; ; shift += 7) {
      if (shift > 63 || this.at >= bytes.length) throw new Damage("a number has no end");
      const byte = bytes[this.at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte < 0x80) break;
    }
    if (zigzag) {
      const sign = -(low & 1);
      low = ((low >>> 1) | (high << 31)) ^ sign;
      high = (high >>> 1) ^ sign;
    }
    if (high === low >> 31) return low;
    const value = high * 2 ** 32 + (low >>> 0);
    if (!Number.isSafeInteger(value)) throw new Damage("a number is beyond the limit of 2^53");
    return value;
  }

  /** Reads the length of a field and returns where the field ends. */
  enter(end: number): number {
    const length = this.integer();
    if (length < 0 || length > end - this.at) throw new Damage("a field is longer than its block");
    return this.at + length;
  }

  slice(end: number): Buffer {
    const stop = this.enter(end);
    const bytes = this.bytes.subarray(this.at, stop);
    this.at = stop;
    return bytes;
  }

  skip(key: number, end: number): void {
    const wireType = key & 7;
    if (key < 8) throw new Damage("a field has no number");
    if (wireType === BYTES) this.at = this.enter(end);
    else if (wireType === VARINT) while (this.bytes[this.at++] >= 0x80);
    else if (wireType === 1) this.at += 8;
    else if (wireType === 5) this.at += 4;
    else throw new Damage("a field has an unknown type");
  }

  /** Appends a packed list of plain varints. */
  integers(end: number, list: NumberList): void {
    const stop = this.enter(end);
    const values = list.reserve(stop - this.at);
    while (this.before(stop)) values[list.length++] = this.integer();
  }

  /** Appends the running sums of a packed list of zigzag varints: most of the bytes of a file. */
  deltas(end: number, list: NumberList): void {
    const stop = this.enter(end);
    const values = list.reserve(stop - this.at);
    const { bytes } = this;
    let { at } = this;
    let count = list.length;
    let sum = count > 0 ? values[count - 1] : 0;
    while (at < stop) {
      const start = at;
      let byte = bytes[at++];
      let bits = byte & 0x7f;
      for (let shift = 7; byte >= 0x80 && shift < 28 && at < stop; shift += 7) {
        byte = bytes[at++];
        bits |= (byte & 0x7f) << shift;
      }
      if (byte < 0x80) {
        sum += (bits >> 1) ^ -(bits & 1);
      } else {
        this.at = start;
        sum += this.zigzag();
        at = this.at;
      }
      if (Math.abs(sum) >= 2 ** 53) throw new Damage("a number is beyond the limit of 2^53");
      values[count++] = sum;
    }
    this.at = at;
    this.before(stop);
    list.length = count;
  }
}

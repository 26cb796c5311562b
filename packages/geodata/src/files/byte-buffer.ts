const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWEST_POWER = -300;
const POWERS = Float64Array.from({ length: 601 }, (_, at) => Number(`1e${at + LOWEST_POWER}`));
/** More than a float32 result holds, and few enough for 32-bit arithmetic. */
const DIGITS = 9;

/** Bytes on their way to a file. Numbers are formatted in place: strings cost five times as much. */
export class ByteBuffer {
  bytes = Buffer.allocUnsafeSlow(2 ** 16);
  private view = new DataView(this.bytes.buffer);
  length = 0;

  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.length + extra));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  /** What was written, valid until the next write. Empties the buffer. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    const { bytes, length } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 127) {
        this.length += bytes.write(text, length);
        return;
      }
      bytes[length + at] = code;
    }
    this.length += text.length;
  }

  uint32(value: number): void {
    this.reserve(4);
    this.view.setUint32(this.length, value, true);
    this.length += 4;
  }

  float64(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  uint16(value: number): void {
    this.byte(value & 255);
    this.byte(value >> 8);
  }

  /** Any safe integer. */
  int64(value: number): void {
    this.uint32(value >>> 0);
    this.uint32(Math.floor(value / 2 ** 32) >>> 0);
  }

  /** Fills in four bytes that were written earlier. */
  patch(at: number, value: number): void {
    this.view.setUint32(at, value, true);
  }

  /** A finite number, in text that reads back as exactly the same number. */
  exact(value: number): void {
    const size = Math.abs(value);
    const scaled = Math.round(size * 1e7);
    if (!(size < 1e8 ? scaled / 1e7 === size : Number.isSafeInteger(size))) {
      this.text(String(value));
      return;
    }
    this.reserve(32);
    if (value < 0) this.bytes[this.length++] = MINUS;
    const whole = Math.floor(size);
    if (whole < 1e9) this.digits(whole, 1);
    else {
      this.digits(Math.floor(whole / 1e9), 1);
      this.digits(whole % 1e9, 9);
    }
    if (whole !== size) this.fraction(scaled - whole * 1e7, 7);
  }

  /** A finite number to nine significant digits; whole numbers in full. */
  rounded(value: number): void {
    const size = Math.abs(value);
    if (Number.isInteger(size) || size >= 1e8 || size < 1e-290) {
      this.exact(value);
      return;
    }
    let exponent = Math.floor(Math.log10(size));
    let digits = Math.round(size * POWERS[DIGITS - 1 - exponent - LOWEST_POWER]);
    if (digits >= 1e9) {
      digits = Math.round(digits / 10);
      exponent++;
    }
    this.reserve(32);
    if (value < 0) this.bytes[this.length++] = MINUS;
    const scientific = exponent < -4;
    const decimals = scientific ? DIGITS - 1 : DIGITS - 1 - exponent;
    const unit = POWERS[decimals - LOWEST_POWER];
    const whole = Math.floor(digits / unit);
    this.digits(whole, 1);
    if (digits > whole * unit) this.fraction(digits - whole * unit, decimals);
    if (scientific) {
      this.text("e-");
      this.digits(-exponent, 2);
    }
  }

  /** A whole number below 2^31, padded with zeros to at least `width` digits. */
  private digits(value: number, width: number): void {
    const { bytes, length } = this;
    let rest = value | 0;
    let count = 1;
    for (let limit = 10; count < 10 && rest >= limit; limit *= 10) count++;
    if (count < width) count = width;
    for (let at = length + count - 1; at >= length; at--) {
      const next = (rest / 10) | 0;
      bytes[at] = ZERO + rest - next * 10;
      rest = next;
    }
    this.length += count;
  }

  /** The point and `width` decimals, which are not all zero, less the zeros at their end. */
  private fraction(value: number, width: number): void {
    this.bytes[this.length++] = POINT;
    this.digits(value, width);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
  }
}

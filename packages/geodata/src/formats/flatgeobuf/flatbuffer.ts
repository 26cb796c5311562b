import type { ByteBuffer } from "../../files/byte-buffer.js";

/**
 * Writes FlatBuffers front to back: a table first, then what it points to. Each field of a table
 * takes four bytes, or eight if it is the `long` one, and is filled in later.
 */
export class FlatBufferWriter {
  /** Where the message's size prefix lies. Alignment counts from there. */
  private start = 0;

  constructor(private readonly out: ByteBuffer) {}

  /** Begins a message, and returns the place of the link to its root. */
  begin(): number {
    this.start = this.out.length;
    this.out.uint32(0);
    this.out.uint32(0);
    return this.start + 4;
  }

  end(): void {
    this.align(8, 0);
    this.out.patch(this.start, this.out.length - this.start - 4);
  }

  /** Writes a table with the given slots in rising order, and returns the place of its first field. */
  table(link: number, slots: readonly number[], long = -1): number {
    const { out } = this;
    const slotCount = slots.length > 0 ? slots[slots.length - 1] + 1 : 0;
    this.align(2, 0);
    const layout = out.length;
    const size = 4 + 4 * slots.length + (long < 0 ? 0 : 4);
    out.uint16(4 + 2 * slotCount);
    out.uint16(size);
    for (let slot = 0, offset = 4; slot < slotCount; slot++) {
      const isUsed = slots.includes(slot);
      out.uint16(isUsed ? offset : 0);
      if (isUsed) offset += slot === long ? 8 : 4;
    }
    if (long < 0) this.align(4, 0);
    else this.align(8, 4 + 4 * slots.indexOf(long));
    const table = out.length;
    out.patch(link, table - link);
    out.uint32(table - layout);
    for (let at = 4; at < size; at += 4) out.uint32(0);
    return table + 4;
  }

  /** Begins a vector, whose items the caller then writes. Returns the place of its first. */
  vector(link: number, count: number, alignment = 4): number {
    this.align(alignment, 4);
    this.out.patch(link, this.out.length - link);
    this.out.uint32(count);
    return this.out.length;
  }

  /** A vector of links to tables that are yet to be written. */
  links(link: number, count: number): number {
    const first = this.vector(link, count);
    for (let item = 0; item < count; item++) this.out.uint32(0);
    return first;
  }

  string(link: number, text: string): void {
    this.vector(link, Buffer.byteLength(text));
    this.out.text(text);
    this.out.byte(0);
  }

  /** Pads so that what comes `ahead` bytes later is aligned. */
  private align(size: number, ahead: number): void {
    while ((this.out.length - this.start + ahead) & (size - 1)) this.out.byte(0);
  }
}

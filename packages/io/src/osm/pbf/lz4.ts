import { Damage } from "./cursor.js";

/** Unpacks one raw LZ4 block: runs of literal bytes, each followed by a copy of earlier output. */
export function unpackLz4(packed: Buffer, size: number): Buffer {
  const plain = Buffer.allocUnsafe(size);
  const damage = (): Damage => new Damage("its LZ4 data does not unpack");
  let [read, written] = [0, 0];
  const extend = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = packed[read++] === 255) {
      if (read >= packed.length) throw damage();
      length += packed[read];
    }
    return length;
  };
  while (read < packed.length) {
    const token = packed[read++];
    const literals = extend(token >> 4);
    if (read + literals > packed.length || written + literals > size) throw damage();
    for (let i = 0; i < literals; i++) plain[written++] = packed[read++];
    if (read === packed.length) break;
    const back = packed[read] + packed[read + 1] * 256;
    read += 2;
    const copied = extend(token & 15) + 4;
    if (!(back > 0 && back <= written) || written + copied > size) throw damage();
    // Byte by byte, since a copy may overlap what it writes.
    for (let i = 0; i < copied; i++, written++) plain[written] = plain[written - back];
  }
  if (written !== size) throw damage();
  return plain;
}

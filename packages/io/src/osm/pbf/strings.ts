import { NumberList } from "@hierx/geodata/internal/base";
import type { Tags } from "../objects.js";
import { BYTES, type Cursor, Damage, field } from "./cursor.js";

/** A block's strings, each decoded on first use: most are names and addresses that nobody asks for. */
export class StringTable {
  private readonly bounds = new NumberList(Float64Array);
  private decoded: (string | undefined)[] = [];
  private bytes: Buffer = Buffer.alloc(0);

  load(cursor: Cursor, end: number): void {
    this.bytes = cursor.bytes;
    this.bounds.length = 0;
    while (cursor.before(end)) {
      if (cursor.integer() !== field(1, BYTES)) throw new Damage("its string table is malformed");
      const stop = cursor.enter(end);
      this.bounds.push(cursor.at);
      this.bounds.push(stop);
      cursor.at = stop;
    }
    this.decoded = new Array(this.bounds.length / 2);
  }

  at(index: number): string {
    return this.decoded[index] ?? this.decode(index);
  }

  private decode(index: number): string {
    if (!(index >= 0 && index < this.decoded.length)) {
      throw new Damage("a tag names a string that is not there");
    }
    const { values } = this.bounds;
    const text = this.bytes.toString("utf8", values[2 * index], values[2 * index + 1]);
    this.decoded[index] = text;
    return text;
  }
}

/** The tags of the current object, as positions in the string table. */
export class BlockTags implements Tags {
  readonly keys = new NumberList(Float64Array);
  readonly values = new NumberList(Float64Array);
  private names: string[] | undefined;

  constructor(private readonly strings: StringTable) {}

  clear(): void {
    this.names = undefined;
    this.keys.length = 0;
    this.values.length = 0;
  }

  check(): void {
    if (this.keys.length !== this.values.length) throw new Damage("a tag has no value");
  }

  get(key: string): string | undefined {
    this.names ??= this.decodeKeys();
    const found = this.names.indexOf(key);
    return found < 0 ? undefined : this.strings.at(this.values.values[found]);
  }

  private decodeKeys(): string[] {
    const names: string[] = [];
    for (let i = 0; i < this.keys.length; i++) names.push(this.strings.at(this.keys.values[i]));
    return names;
  }
}

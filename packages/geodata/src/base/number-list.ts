type Numbers = Float64Array | Int32Array | Uint32Array | Uint8Array;

/** A typed array that grows. Only the first `length` of `values` mean anything. */
export class NumberList<T extends Numbers = Float64Array> {
  values: T;
  length = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.values = new Type(64);
  }

  /** Makes room for `extra` more numbers, so that a hot loop can write to `values` directly. */
  reserve(extra: number): T {
    if (this.length + extra > this.values.length) {
      const larger = new this.Type(Math.ceil((this.length + extra) * 1.5));
      larger.set(this.view());
      this.values = larger;
    }
    return this.values;
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  view(): T {
    return this.values.subarray(0, this.length) as T;
  }

  /** Hands over the numbers without spare room, and empties the list. */
  take(): T {
    const { values, length } = this;
    const taken = length === values.length ? values : (values.slice(0, length) as T);
    this.values = new this.Type(0);
    this.length = 0;
    return taken;
  }
}

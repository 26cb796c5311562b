import { HttpError } from "./errors.js";

/** A map that forgets what was used longest ago. It always keeps its newest entry. */
export class Cache<Value> {
  private readonly entries = new Map<string, { value: Value; bytes: number }>();
  private bytes = 0;

  constructor(
    private readonly most: { entries: number; bytes?: number },
    private readonly onDrop?: (bytes: number) => void,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  set(key: string, value: Value, bytes = 0): void {
    this.drop(key);
    this.entries.set(key, { value, bytes });
    this.bytes += bytes;
    const { entries, bytes: mostBytes = Infinity } = this.most;
    for (const oldest of this.entries.keys()) {
      if (oldest === key || (this.size <= entries && this.bytes <= mostBytes)) break;
      this.drop(oldest);
    }
  }

  private drop(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.bytes -= entry.bytes;
    this.onDrop?.(entry.bytes);
  }
}

/** Refuses work with 429 while `most` pieces of it are under way. */
export class Gate {
  inside = 0;

  constructor(
    private readonly most: number,
    private readonly what: string,
  ) {}

  /** Throws at once, not through the promise, when it is full. */
  pass<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.inside >= this.most) {
      const message = `The server takes ${this.most} ${this.what} at a time and has that many; try again shortly.`;
      throw new HttpError(429, message, { "Retry-After": "1" });
    }
    this.inside++;
    return work().finally(() => this.inside--);
  }
}

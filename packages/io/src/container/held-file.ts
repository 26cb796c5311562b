import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { resolve } from "node:path";

const forgotten = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** What is needed of Node's `Stats`, which no declaration may name: users need not have its types. */
interface Status {
  dev: number;
  ino: number;
  size: number;
  mtimeMs: number;
  isFile(): boolean;
}

const isSame = (a: Status, b: Status): boolean =>
  a.dev === b.dev && a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;

/** A file that stays open, and so stays readable when its name is deleted or given to another. */
export class HeldFile {
  /** Absolute, since the working directory may change. */
  readonly path: string;
  readonly status: Status;
  private descriptor?: number;

  constructor(path: string, descriptor: number) {
    this.path = resolve(path);
    this.status = fstatSync(descriptor);
    this.descriptor = descriptor;
    forgotten.register(this, descriptor, this);
  }

  /** Whether its path still leads to it, as it was. */
  isAtItsPath(): boolean {
    try {
      return isSame(this.status, statSync(this.path));
    } catch {
      return false;
    }
  }

  /** Whether what `use` reads is still what was opened. */
  isUnchanged(): boolean {
    const { descriptor } = this;
    return descriptor === undefined
      ? this.isAtItsPath()
      : isSame(this.status, fstatSync(descriptor));
  }

  /** After `close`, opens whatever is at its path for the length of the call. */
  use<Result>(read: (descriptor: number) => Result): Result {
    if (this.descriptor !== undefined) return read(this.descriptor);
    const descriptor = openSync(this.path, "r");
    try {
      return read(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  close(): void {
    if (this.descriptor === undefined) return;
    forgotten.unregister(this);
    closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

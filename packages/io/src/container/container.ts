import { setImmediate } from "node:timers/promises";
import { InputError, type RunOptions, sharedArray } from "@hierx/graph";
import { runJob, type Scheduler } from "@hierx/parallel";
import { type Checksums, type Fill, fillAll, fillJob } from "./fill.js";
import type { HeldFile } from "./held-file.js";
import { Damage, damaged } from "./layout.js";
import { resolve, type Section, sectionsIn } from "./outline.js";

/** What makes a single batch is read sooner than a thread starts. */
const BATCH_BYTES = 2 ** 25;

export interface ReadOptions extends RunOptions {
  /** Shares out the reading of a large file. Default: the calling thread. */
  scheduler?: Scheduler;
}

class FileChanged extends InputError {
  readonly isFileChanged = true;
}

/**
 * Whether a read failed because the bytes that were opened are gone: written over in place, or
 * replaced after `close`. `instanceof` cannot tell, since it takes any `InputError` for a subclass.
 */
export const isFileChanged = (error: unknown): boolean =>
  error instanceof InputError && "isFileChanged" in error;

interface Reading {
  section: Section;
  array?: ArrayBufferView;
}

const withRoom = (section: Section): Reading => ({
  section,
  array: sharedArray<ArrayBufferView>(section.Type, section.length),
});

const fillOf = ({ section: { row }, array }: Reading): Fill => ({
  offset: row.offset,
  byteLength: row.byteLength,
  memory: array?.buffer,
});

function inBatches(readings: readonly Reading[]): Reading[][] {
  const batches: Reading[][] = [];
  let bytes = Infinity;
  for (const reading of readings) {
    if (bytes >= BATCH_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches[batches.length - 1].push(reading);
    bytes += reading.section.row.byteLength;
  }
  return batches;
}

const firstFailure = (batch: readonly Reading[], checksums: Checksums = []): number =>
  batch.findIndex(({ section }, at) => section.row.checksum !== checksums[at]);

/** An open `.hx` file. Each section is read at most once, when it is asked for, and checked then. */
export class Container {
  private readonly known = new WeakMap<object, unknown>();

  constructor(
    /** As the caller gave it, for messages. */
    readonly path: string,
    /** The data, with placeholders for its sections. */
    readonly outline: unknown,
    private readonly sections: readonly Section[],
    private readonly file: HeldFile,
  ) {}

  get fileBytes(): number {
    return this.file.status.size;
  }

  /** The data that part of the outline stands for. Typed arrays are on shared memory. */
  async load(part: unknown, options: ReadOptions = {}): Promise<unknown> {
    const missing = this.explained(() => this.unread(sectionsIn(part)));
    await this.read(missing.map(withRoom), options);
    return this.explained(() => resolve(part, this.known));
  }

  /** As `load`, but holds up the calling thread. */
  loadNow(part: unknown): unknown {
    return this.explained(() => {
      this.readHere(this.unread(sectionsIn(part)).map(withRoom));
      return resolve(part, this.known);
    });
  }

  /** Checks every section that has not been read, and keeps none. */
  verify(options: ReadOptions = {}): Promise<void> {
    const readings = this.unread(this.sections).map((section) => ({ section }));
    return this.read(readings, options);
  }

  /** Later reads go by its path, and work as long as the same file is there. */
  close(): void {
    this.file.close();
  }

  private unread(sections: readonly Section[]): Section[] {
    return sections.filter((section) => !this.known.has(section));
  }

  private async read(readings: readonly Reading[], options: ReadOptions): Promise<void> {
    const { scheduler, signal } = options;
    const batches = inBatches(readings);
    const onProgress = (done: number, total: number): void =>
      options.onProgress?.({ stage: "Opening the model", done, total });
    signal?.throwIfAborted();
    // Workers open the file by its path. Whatever they do not get right is read again here.
    const byWorkers =
      scheduler && batches.length > 1 && this.file.isAtItsPath()
        ? await runJob(scheduler, fillJob, {
            shared: { path: this.file.path, batches: batches.map((batch) => batch.map(fillOf)) },
            tasks: [...batches.keys()],
            signal,
            onProgress,
          })
        : [];
    for (const [index, batch] of batches.entries()) {
      if (firstFailure(batch, byWorkers[index]) < 0) {
        this.keep(batch);
        continue;
      }
      this.explained(() => this.readHere(batch));
      onProgress(index + 1, batches.length);
      await setImmediate();
      signal?.throwIfAborted();
    }
  }

  private readHere(batch: readonly Reading[]): void {
    if (batch.length === 0) return;
    const checksums = this.file.use((descriptor) => fillAll(descriptor, batch.map(fillOf)));
    const failed = firstFailure(batch, checksums);
    if (failed >= 0) {
      throw new Damage(
        `the section at byte ${batch[failed].section.row.offset} fails its checksum`,
      );
    }
    this.keep(batch);
  }

  /** Where two reads of a section overlap, the first to end stands. */
  private keep(batch: readonly Reading[]): void {
    for (const { section, array } of batch) {
      if (array && !this.known.has(section)) this.known.set(section, array);
    }
  }

  private explained<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      if (this.file.isUnchanged())
        throw cause instanceof Damage ? damaged(this.path, cause) : cause;
      throw new FileChanged(`${this.path} has changed since it was opened; open it again.`, {
        cause,
      });
    }
  }
}

// Runs a job on a scheduler only where its writes will reach the caller.
import { inlineScheduler } from "./inline.js";
import {
  defineJob,
  type Job,
  type Receipted,
  receiptedJob,
  type Scheduler,
  type Session,
  type TaskOptions,
} from "./scheduler.js";

const canShare = (): boolean => typeof SharedArrayBuffer !== "undefined";

const probeJob = defineJob<Int32Array, number, void>({
  name: "hierx.sharesMemory",
  module: import.meta.url,
  start: (marks) => (task) => void Atomics.store(marks, task, 1),
});

async function probe(scheduler: Scheduler): Promise<boolean> {
  if (!canShare()) return false;
  const marks = new Int32Array(new SharedArrayBuffer(4 * scheduler.workers));
  let session: Session<number, void> | undefined;
  try {
    session = scheduler.open(probeJob, marks);
    await session.run([...marks.keys()]);
    return !marks.includes(0);
  } catch {
    // Some ways of copying refuse shared memory outright.
    return false;
  } finally {
    session?.close();
  }
}

const probed = new WeakMap<Scheduler, Promise<boolean>>();

/** Whether tasks write to the caller's shared memory. One that does not say is tried, once. */
export async function sharesMemory(scheduler: Scheduler): Promise<boolean> {
  if (scheduler.sharesMemory !== undefined) return scheduler.sharesMemory;
  if (!probed.has(scheduler)) probed.set(scheduler, probe(scheduler));
  return (await probed.get(scheduler)) === true;
}

/** A scheduler that shared memory when it was tried may not do so on each of its workers. */
function withReceipts<Shared, Task, Result>(
  scheduler: Scheduler,
  job: Job<Shared, Task, Result>,
  shared: Shared,
): Session<Task, Result> {
  const receipts = new Int32Array(new SharedArrayBuffer(4));
  const receipted: Receipted<Shared> = { shared, receipts };
  const session = scheduler.open(receiptedJob(job), receipted);
  const run = async (tasks: readonly Task[], options?: TaskOptions<Result>): Promise<Result[]> => {
    Atomics.store(receipts, 0, 0);
    const results = await session.run(tasks, options);
    if (Atomics.load(receipts, 0) === tasks.length) return results;
    throw new Error(
      `The scheduler ran tasks of ${job.name} twice or on a copy of the memory that they write to; give it \`sharesMemory: false\`.`,
    );
  };
  // Runs take turns, since they share the count.
  let previous: Promise<unknown> = Promise.resolve();
  return {
    run(tasks, options) {
      const results = previous.then(() => run(tasks, options));
      previous = results.then(ignore, ignore);
      return results;
    },
    close: () => session.close(),
  };
}

function ignore(): void {}

function afterProbe<Shared, Task, Result>(
  scheduler: Scheduler,
  job: Job<Shared, Task, Result>,
  shared: Shared,
): Session<Task, Result> {
  let session: Session<Task, Result> | undefined;
  let isClosed = false;
  return {
    async run(tasks, options) {
      const shares = await sharesMemory(scheduler);
      if (isClosed) throw new Error("The session was closed.");
      session ??= shares ? withReceipts(scheduler, job, shared) : inlineScheduler.open(job, shared);
      return session.run(tasks, options);
    },
    close() {
      isClosed = true;
      session?.close();
    },
  };
}

/**
 * `scheduler.open`, except that a job which declares `writes` runs on the calling thread if the
 * scheduler copies, or if that memory is not shared.
 */
export function openSession<Shared, Task, Result>(
  scheduler: Scheduler,
  job: Job<Shared, Task, Result>,
  shared: Shared,
): Session<Task, Result> {
  const written = job.writes?.(shared) ?? [];
  if (written.length === 0) return scheduler.open(job, shared);
  const isShared = canShare() && written.every(({ buffer }) => buffer instanceof SharedArrayBuffer);
  if (!isShared || scheduler.sharesMemory === false) return inlineScheduler.open(job, shared);
  return scheduler.sharesMemory ? scheduler.open(job, shared) : afterProbe(scheduler, job, shared);
}

/**
 * Opens a session, runs the tasks and closes it. `onResult` sees each result exactly once, also with
 * a scheduler that only returns them.
 */
export async function runJob<Shared, Task, Result>(
  scheduler: Scheduler,
  job: Job<Shared, Task, Result>,
  options: { shared: Shared; tasks: readonly Task[] } & TaskOptions<Result>,
): Promise<Result[]> {
  const session = openSession(scheduler, job, options.shared);
  const { tasks, signal, onProgress } = options;
  const isSeen = new Uint8Array(tasks.length);
  const onResult = (result: Result, index: number): void => {
    if (isSeen[index]) return;
    isSeen[index] = 1;
    options.onResult?.(result, index);
  };
  try {
    const results = await session.run(tasks, { signal, onProgress, onResult });
    for (const [index, result] of results.entries()) onResult(result, index);
    return results;
  } finally {
    session.close();
  }
}

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type Caller, createCaller } from "./calls.js";
import type { Job, Scheduler, Session, TaskOptions } from "./scheduler.js";
import type { WorkerMethods } from "./worker.js";

/** How long a failed or cancelled run waits for its running tasks before their threads are ended. */
const GRACE_MS = 250;

interface OpenSession {
  id: number;
  job: { name: string; module: string };
  shared: unknown;
}

interface Run {
  session: OpenSession;
  tasks: readonly unknown[];
  options: TaskOptions<unknown>;
  results: unknown[];
  started: number;
  finished: number;
  running: number;
  failure?: { reason: unknown };
  grace?: NodeJS.Timeout;
  settle(): void;
}

interface SentTask {
  run: Run;
  index: number;
  fraction: number;
}

interface Thread {
  worker: Worker;
  call: Caller<WorkerMethods>;
  sessions: Set<number>;
  /** Tasks sent and not yet answered, oldest first. */
  queue: SentTask[];
  ending: boolean;
}

class WorkerPool implements Scheduler {
  readonly sharesMemory = true;
  private readonly threads: (Thread | undefined)[] = [];
  private readonly runs = new Set<Run>();
  private sessionCount = 0;
  private closed = false;

  constructor(readonly workers: number) {}

  open<Shared, Task, Result>(
    job: Job<Shared, Task, Result>,
    shared: Shared,
  ): Session<Task, Result> {
    const session: OpenSession = { id: this.sessionCount++, job, shared };
    return {
      run: (tasks, options = {}) =>
        this.run(session, tasks, options as TaskOptions<unknown>) as Promise<Result[]>,
      close: () => {
        for (const run of this.runs) {
          if (run.session === session) this.fail(run, new Error("The session was closed."));
        }
        for (const thread of this.threads) {
          if (thread?.sessions.delete(session.id)) thread.call("close", session.id);
        }
      },
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const run of this.runs) this.fail(run, new Error("The scheduler was closed."));
    await Promise.all(this.threads.map((thread) => thread && this.end(thread)));
  }

  private async run(
    session: OpenSession,
    tasks: readonly unknown[],
    options: TaskOptions<unknown>,
  ): Promise<unknown[]> {
    const { signal } = options;
    signal?.throwIfAborted();
    if (this.closed) throw new Error("The scheduler was closed.");
    if (tasks.length === 0) return [];
    return new Promise((resolve, reject) => {
      const abort = (): void => this.fail(run, signal?.reason);
      const run: Run = {
        session,
        tasks,
        options,
        results: [],
        started: 0,
        finished: 0,
        running: 0,
        settle: () => {
          this.runs.delete(run);
          clearTimeout(run.grace);
          signal?.removeEventListener("abort", abort);
          if (run.failure) reject(run.failure.reason);
          else resolve(run.results);
        },
      };
      signal?.addEventListener("abort", abort);
      this.runs.add(run);
      this.dispatch();
    });
  }

  /** Gives every thread a task, and a second to wait behind it while plenty are left. */
  private dispatch(): void {
    for (let depth = 0; depth < 2; depth++) {
      for (let slot = 0; slot < this.workers; slot++) {
        const thread = this.threads[slot];
        if (thread && (thread.ending || thread.queue.length > depth)) continue;
        const run = [...this.runs].find(
          (each) =>
            !each.failure &&
            each.tasks.length - each.started > depth * this.workers &&
            (depth === 0 || thread?.queue[0]?.run === each),
        );
        if (run) this.send(run, slot);
      }
    }
  }

  private send(run: Run, slot: number): void {
    const { id: session, job, shared } = run.session;
    try {
      const thread = this.threads[slot] ?? this.spawn(slot);
      if (!thread.sessions.has(session)) {
        thread.sessions.add(session);
        const opening = { session, name: job.name, module: job.module, shared, worker: slot };
        // Only data that cannot be cloned fails here.
        thread.call("open", opening).catch((error) => {
          thread.sessions.delete(session);
          this.fail(run, error);
        });
      }
      const sent = { run, index: run.started++, fraction: 0 };
      const onProgress = ({ done }: { done: number }): void => {
        sent.fraction = done;
        this.report(run);
      };
      thread.call("task", { session, task: run.tasks[sent.index] }, { onProgress }).then(
        (result) => this.finish(thread, sent, () => this.accept(sent, result)),
        (error) => this.finish(thread, sent, () => this.fail(run, error)),
      );
      thread.queue.push(sent);
      thread.worker.ref();
      run.running++;
      // To the back of the line, so that runs take turns.
      this.runs.delete(run);
      this.runs.add(run);
    } catch (error) {
      this.fail(run, error);
    }
  }

  private spawn(slot: number): Thread {
    // The parent's flags are not passed on: some, such as --input-type, stop a worker from loading.
    const worker = new Worker(new URL("./worker.js", import.meta.url), { execArgv: [] });
    const call = createCaller<WorkerMethods>(worker);
    const thread: Thread = { worker, call, sessions: new Set(), queue: [], ending: false };
    let cause: Error | undefined;
    worker.on("messageerror", () => this.end(thread));
    worker.on("error", (error: Error) => {
      cause = error;
    });
    worker.on("exit", (code) => {
      this.threads[slot] = undefined;
      const why = cause?.message ?? `exit code ${code}`;
      for (const { run } of thread.queue.splice(0)) {
        run.running--;
        this.fail(run, new Error(`A worker thread died (${why}).`, { cause }));
      }
      this.dispatch();
    });
    // An idle pool must not keep the process alive.
    worker.unref();
    this.threads[slot] = thread;
    return thread;
  }

  private finish(thread: Thread, sent: SentTask, record: () => void): void {
    // Its thread has died in the meantime, and failed its run.
    if (!thread.queue.includes(sent)) return;
    thread.queue.splice(thread.queue.indexOf(sent), 1);
    sent.run.running--;
    if (thread.queue.length === 0 && !thread.ending) thread.worker.unref();
    this.report(sent.run, record);
    this.dispatch();
  }

  private accept({ run, index }: SentTask, result: unknown): void {
    run.results[index] = result;
    run.finished++;
    run.options.onResult?.(result, index);
  }

  /** Records some news of a run, and tells its caller, whose callbacks may throw. */
  private report(run: Run, record?: () => void): void {
    try {
      if (!run.failure) record?.();
      if (run.failure) throw run.failure.reason;
      run.options.onProgress?.(run.finished + this.partlyDone(run), run.tasks.length);
      if (run.finished === run.tasks.length) run.settle();
    } catch (error) {
      this.fail(run, error);
    }
  }

  private partlyDone(run: Run): number {
    const current = this.threads.map((thread) => thread?.queue[0]);
    return current.reduce((sum, task) => sum + (task?.run === run ? task.fraction : 0), 0);
  }

  private fail(run: Run, reason: unknown): void {
    run.failure ??= { reason };
    if (run.running === 0) run.settle();
    else {
      run.grace ??= setTimeout(() => {
        for (const thread of this.threads) if (thread?.queue[0]?.run === run) this.end(thread);
      }, GRACE_MS);
    }
  }

  private end(thread: Thread): Promise<number> {
    thread.ending = true;
    thread.worker.ref();
    return thread.worker.terminate();
  }
}

/** A pool of worker threads, started on demand. While idle it does not keep the process alive. */
export function createWorkerScheduler(options: { workers?: number } = {}): Scheduler {
  const { workers = availableParallelism() } = options;
  if (!Number.isInteger(workers) || workers < 1) {
    throw new RangeError(`The number of workers must be a whole number from 1, but is ${workers}.`);
  }
  return new WorkerPool(workers);
}

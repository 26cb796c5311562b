/**
 * Work that can be split into tasks. `start` runs once per thread with the data that all tasks
 * share, and returns the function that does one task. `worker` is below the scheduler's `workers`.
 */
export interface Job<Shared, Task, Result> {
  readonly name: string;
  /** URL of a module whose import defines this job. */
  readonly module: string;
  /**
   * The typed arrays and WebAssembly memories in `shared` that tasks write to, or that the caller
   * changes between runs. Without it, tasks only read `shared` and return their results.
   */
  writes?(shared: Shared): readonly { readonly buffer: ArrayBufferLike }[];
  start(shared: Shared, worker: number): TaskRunner<Task, Result>;
}

/** A long task may call `report` with the fraction of itself that is done. */
export type TaskRunner<Task, Result> = (task: Task, report: (fraction: number) => void) => Result;

export interface TaskOptions<Result> {
  signal?: AbortSignal;
  /** Tasks done so far, with fractions of the running ones. */
  onProgress?: (done: number, total: number) => void;
  /** Sees each result as it arrives, in any order. If it throws, the run fails with that error. */
  onResult?: (result: Result, index: number) => void;
}

/** A job whose per-thread state stays alive between runs. */
export interface Session<Task, Result> {
  /** Results in task order. Once it settles, also by failure, none of its tasks is running. */
  run(tasks: readonly Task[], options?: TaskOptions<Result>): Promise<Result[]>;
  close(): void;
}

export interface Scheduler {
  readonly workers: number;
  /**
   * Whether every task sees the caller's own `SharedArrayBuffer`s and not copies. If not, it is given
   * no job that declares `writes`. If absent, it is tried, and its work on such jobs is checked.
   */
  readonly sharesMemory?: boolean;
  /** `shared`, tasks and results must survive a structured clone. */
  open<Shared, Task, Result>(job: Job<Shared, Task, Result>, shared: Shared): Session<Task, Result>;
  close(): Promise<void>;
}

type AnyJob = Job<unknown, unknown, unknown>;

// On the global object, so that a bundle's copy of this module and a worker's copy agree.
function registry(): Map<string, AnyJob> {
  const holder = globalThis as Record<symbol, Map<string, AnyJob> | undefined>;
  const key = Symbol.for("hierx.jobs");
  holder[key] ??= new Map();
  return holder[key];
}

export interface Receipted<Shared> {
  shared: Shared;
  receipts: Int32Array;
}

/** The same job, whose tasks also count themselves in shared memory. A copy of that counts nothing. */
export function receiptedJob<Shared, Task, Result>(
  job: Job<Shared, Task, Result>,
): Job<Receipted<Shared>, Task, Result> {
  return {
    name: `${job.name}+receipts`,
    module: job.module,
    start({ shared, receipts }, worker) {
      const run = job.start(shared, worker);
      return (task, report) => {
        const result = run(task, report);
        Atomics.add(receipts, 0, 1);
        return result;
      };
    },
  };
}

/** Call at the top level of a module, with `module: import.meta.url` and a unique name. */
export function defineJob<Shared, Task, Result>(
  job: Job<Shared, Task, Result>,
): Job<Shared, Task, Result> {
  for (const each of job.writes ? [job, receiptedJob(job)] : [job]) {
    registry().set(each.name, each as AnyJob);
  }
  return job;
}

/** For the other side of a scheduler: the job of this name, once its `module` is imported. */
export function findJob(name: string): AnyJob | undefined {
  return registry().get(name);
}

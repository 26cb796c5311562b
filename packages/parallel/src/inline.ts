import type { Job, Scheduler, Session, TaskRunner } from "./scheduler.js";

const BREATH_MS = 50;

/** Runs every task on the calling thread, pausing now and then so that events and aborts arrive. */
export const inlineScheduler: Scheduler = {
  workers: 1,
  sharesMemory: true,
  open<Shared, Task, Result>(
    job: Job<Shared, Task, Result>,
    shared: Shared,
  ): Session<Task, Result> {
    let runTask: TaskRunner<Task, Result> | undefined;
    return {
      async run(tasks, { signal, onProgress, onResult } = {}): Promise<Result[]> {
        const results: Result[] = [];
        let lastBreath = performance.now();
        signal?.throwIfAborted();
        for (const [index, task] of tasks.entries()) {
          runTask ??= job.start(shared, 0);
          results.push(runTask(task, (fraction) => onProgress?.(index + fraction, tasks.length)));
          onResult?.(results[index], index);
          onProgress?.(index + 1, tasks.length);
          if (performance.now() - lastBreath > BREATH_MS) {
            await new Promise((resume) => setTimeout(resume));
            lastBreath = performance.now();
          }
          signal?.throwIfAborted();
        }
        return results;
      },
      close(): void {
        runTask = undefined;
      },
    };
  },
  async close(): Promise<void> {},
};

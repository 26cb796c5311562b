import { type MessagePort, parentPort } from "node:worker_threads";
import { answerCalls, type CallOptions } from "./calls.js";
import { collectGarbage } from "./collect.js";
import { findJob, type TaskRunner } from "./scheduler.js";

interface Opening {
  session: number;
  name: string;
  module: string;
  shared: unknown;
  worker: number;
}

type Runner = TaskRunner<unknown, unknown>;

/** Sessions often close in a row, and one collection serves them all. */
const COLLECT_AFTER_MS = 20;

const sessions = new Map<number, Runner>();
let collection: NodeJS.Timeout | undefined;
/** Set while a job's module is being imported, and until the calls that came meanwhile are done. */
let backlog: Promise<unknown> | undefined;

/** A job that cannot start fails each of its tasks. */
async function start({ name, module, shared, worker }: Opening): Promise<Runner> {
  try {
    if (!findJob(name)) await import(module);
    const job = findJob(name);
    if (!job) throw new Error(`Importing ${module} did not define the job ${name}.`);
    return job.start(shared, worker);
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/**
 * Runs calls in their order, and at once where it can: promises made a product on a city 6% slower.
 * The tick lets one's answer go out before the next holds the thread.
 */
function inTurn(work: () => unknown): unknown {
  const result = backlog ? backlog.then(work) : work();
  if (!(result instanceof Promise)) return result;
  const tick = (): Promise<void> => new Promise((resume) => process.nextTick(resume));
  const queued = result.then(tick, tick).then(() => {
    if (backlog === queued) backlog = undefined;
  });
  backlog = queued;
  return result;
}

const methods = {
  open: (opening: Opening) =>
    inTurn(async () => void sessions.set(opening.session, await start(opening))),
  task: ({ session, task }: { session: number; task: unknown }, { onProgress }: CallOptions) =>
    inTurn(() => {
      const run = sessions.get(session);
      if (!run) throw new Error("The session is not open.");
      return run(task, (done) => onProgress?.({ stage: "task", done, total: 1 }));
    }),
  close: (session: number) =>
    inTurn(() => {
      sessions.delete(session);
      clearTimeout(collection);
      collection = setTimeout(collectGarbage, COLLECT_AFTER_MS);
    }),
};

export type WorkerMethods = typeof methods;

answerCalls(parentPort as MessagePort, methods, { signals: false });

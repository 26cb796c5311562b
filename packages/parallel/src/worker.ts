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

const sessions = new Map<number, Promise<Runner>>();
let collection: NodeJS.Timeout | undefined;
let previous: Promise<unknown> = Promise.resolve();

async function start({ name, module, shared, worker }: Opening): Promise<Runner> {
  if (!findJob(name)) await import(module);
  const job = findJob(name);
  if (!job) throw new Error(`Importing ${module} did not define the job ${name}.`);
  return job.start(shared, worker);
}

/** Runs calls in their order. The tick lets one's answer go out before the next holds the thread. */
function inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const result = previous.then(work);
  const tick = (): Promise<void> => new Promise((resume) => process.nextTick(resume));
  previous = result.then(tick, tick);
  return result;
}

const methods = {
  open: (opening: Opening) =>
    inTurn(() => {
      const started = start(opening);
      started.catch(() => {}); // Reported by the first task.
      sessions.set(opening.session, started);
    }),
  task: ({ session, task }: { session: number; task: unknown }, { onProgress }: CallOptions) =>
    inTurn(async () => {
      const run = await sessions.get(session);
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

answerCalls(parentPort as MessagePort, methods);

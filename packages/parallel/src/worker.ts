import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { type MessagePort, parentPort } from "node:worker_threads";
import type { Reply, Request } from "./messages.js";
import { findJob, type TaskRunner } from "./scheduler.js";

const port = parentPort as MessagePort;
const sessions = new Map<number, Promise<TaskRunner<unknown, unknown>>>();
const reply = (message: Reply): void => port.postMessage(message);

// Shared memory puts no pressure on this thread's heap, so without a nudge gigabytes that a closed
// session held would stay mapped for as long as the worker lives.
const COLLECT_AFTER_MS = 20;
setFlagsFromString("--expose-gc");
const collect = runInNewContext("globalThis.gc") as (() => void) | undefined;
let collection: NodeJS.Timeout | undefined;

async function open(request: Request & { kind: "open" }): Promise<TaskRunner<unknown, unknown>> {
  if (!findJob(request.name)) await import(request.module);
  const job = findJob(request.name);
  if (!job) throw new Error(`Importing ${request.module} did not define the job ${request.name}.`);
  return job.start(request.shared, request.worker);
}

async function runTask(session: number, task: unknown): Promise<void> {
  try {
    const run = (await sessions.get(session)) as TaskRunner<unknown, unknown>;
    const result = run(task, (fraction) => reply({ kind: "progress", fraction }));
    reply({ kind: "result", result });
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    reply({ kind: "error", name, message, stack });
  }
}

function handle(request: Request): Promise<void> | undefined {
  if (request.kind === "task") return runTask(request.session, request.task);
  if (request.kind === "open") {
    const opened = open(request);
    opened.catch(() => {}); // Reported by the first task.
    sessions.set(request.session, opened);
    return;
  }
  sessions.delete(request.session);
  clearTimeout(collection);
  collection = setTimeout(() => collect?.(), COLLECT_AFTER_MS);
}

let previous: Promise<void> | undefined = Promise.resolve();
port.on("message", (request: Request) => {
  previous = previous?.then(() => handle(request));
});

import type { MessagePort, Worker } from "node:worker_threads";
import type { Progress, RunOptions } from "@hierx/graph";

type Port = MessagePort | Worker;
type Method = (input: never, run: RunOptions) => Promise<unknown>;

type Call =
  { kind: "call"; id: number; method: string; input: unknown } | { kind: "cancel"; id: number };
type Answer =
  | { kind: "progress"; id: number; progress: Progress }
  | { kind: "result"; id: number; result: unknown }
  | { kind: "failure"; id: number; name: string; message: string };

const PROGRESS_EVERY_MS = 50;

/** Lets the thread at the other end of `port` call these methods. */
export function answerCalls(port: Port, methods: Record<string, Method>): () => Promise<void> {
  const running = new Map<number, { controller: AbortController; done: Promise<void> }>();
  const send = (answer: Answer): void => port.postMessage(answer);

  async function answer(id: number, run: (options: RunOptions) => unknown, signal: AbortSignal) {
    let last = { stage: "", at: 0 };
    const onProgress = ({ stage, done, total }: Progress): void => {
      if (stage === last.stage && performance.now() - last.at < PROGRESS_EVERY_MS) return;
      last = { stage, at: performance.now() };
      send({ kind: "progress", id, progress: { stage, done, total } });
    };
    try {
      send({ kind: "result", id, result: await run({ signal, onProgress }) });
    } catch (thrown) {
      const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
      send({ kind: "failure", id, name, message });
    }
  }

  port.on("message", (call: Call) => {
    if (call.kind === "cancel") running.get(call.id)?.controller.abort();
    if (call.kind !== "call") return;
    const controller = new AbortController();
    const run = (options: RunOptions) => methods[call.method](call.input as never, options);
    const done = answer(call.id, run, controller.signal).then(() => void running.delete(call.id));
    running.set(call.id, { controller, done });
  });

  /** Cancels what is running, and waits until it has stopped. */
  return async () => {
    for (const { controller } of running.values()) controller.abort();
    await Promise.all([...running.values()].map(({ done }) => done));
  };
}

export type Caller<Methods extends Record<string, Method>> = <Name extends keyof Methods & string>(
  method: Name,
  input: Parameters<Methods[Name]>[0],
  run?: RunOptions,
) => ReturnType<Methods[Name]>;

/** A cancelled call settles only when the other thread has stopped working on it. */
export function createCaller<Methods extends Record<string, Method>>(port: Port): Caller<Methods> {
  const waiting = new Map<number, (answer: Answer) => void>();
  let callCount = 0;
  const send = (call: Call): void => port.postMessage(call);
  port.on("message", (answer: Answer) => waiting.get(answer.id)?.(answer));

  const call = (method: string, input: unknown, { signal, onProgress }: RunOptions = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const id = callCount++;
      const cancel = (): void => send({ kind: "cancel", id });
      send({ kind: "call", id, method, input });
      signal?.addEventListener("abort", cancel);
      waiting.set(id, (answer) => {
        if (answer.kind === "progress") return onProgress?.(answer.progress);
        waiting.delete(id);
        signal?.removeEventListener("abort", cancel);
        if (signal?.aborted) reject(signal.reason);
        else if (answer.kind === "result") resolve(answer.result);
        else reject(Object.assign(new Error(answer.message), { name: answer.name }));
      });
    });
  return call as Caller<Methods>;
}

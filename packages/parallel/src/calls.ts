// The one way to talk to a thread: calls over a port, with progress, cancellation and errors.
import type { MessagePort, Worker } from "node:worker_threads";

interface Progress {
  stage: string;
  done: number;
  total: number;
}

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

type Port = MessagePort | Worker;
type Method = (input: never, options: CallOptions) => unknown;

type Call =
  { kind: "call"; id: number; method: string; input: unknown } | { kind: "cancel"; id: number };
type Answer =
  | { kind: "progress"; id: number; progress: Progress }
  | { kind: "result"; id: number; result: unknown }
  | { kind: "failure"; id: number; name: string; message: string; stack?: string };

/** As often as a progress bar is worth drawing. */
const PROGRESS_EVERY_MS = 50;

/**
 * Lets the thread at the other end of `port` call these methods. The function that it returns
 * cancels what is running, and waits until that has stopped. Methods that hold the thread until they
 * end cannot be cancelled, and save the cost of a signal by `signals: false`.
 */
export function answerCalls(
  port: Port,
  methods: Record<string, Method>,
  { signals = true } = {},
): () => Promise<void> {
  const running = new Map<number, { controller?: AbortController; done: Promise<void> }>();
  const send = (answer: Answer): void => port.postMessage(answer);

  function fail(id: number, thrown: unknown): void {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    send({ kind: "failure", id, name, message, stack });
  }

  function answer({ id, method, input }: Call & { kind: "call" }): void {
    const controller = signals ? new AbortController() : undefined;
    let last: { stage: string; at: number } | undefined;
    const onProgress = ({ stage, done, total }: Progress): void => {
      if (stage === last?.stage && performance.now() - last.at < PROGRESS_EVERY_MS) return;
      last = { stage, at: performance.now() };
      send({ kind: "progress", id, progress: { stage, done, total } });
    };
    const result = methods[method](input as never, { signal: controller?.signal, onProgress });
    if (result instanceof Promise) {
      const done = result
        .then((result) => send({ kind: "result", id, result }))
        .catch((thrown) => fail(id, thrown))
        .then(() => void running.delete(id));
      running.set(id, { controller, done });
    } else send({ kind: "result", id, result });
  }

  port.on("message", (call: Call) => {
    try {
      if (call.kind === "call") answer(call);
      else if (call.kind === "cancel") running.get(call.id)?.controller?.abort();
    } catch (thrown) {
      fail(call.id, thrown);
    }
  });

  return async () => {
    for (const { controller } of running.values()) controller?.abort();
    await Promise.all([...running.values()].map(({ done }) => done));
  };
}

export type Caller<Methods extends Record<string, Method>> = <Name extends keyof Methods & string>(
  method: Name,
  input: Parameters<Methods[Name]>[0],
  options?: CallOptions,
) => Promise<Awaited<ReturnType<Methods[Name]>>>;

/**
 * A cancelled call settles only when the other thread has stopped working on it. One whose thread
 * dies never does, so the owner of the thread watches for that.
 */
export function createCaller<Methods extends Record<string, Method>>(port: Port): Caller<Methods> {
  const waiting = new Map<number, (answer: Answer) => void>();
  let callCount = 0;
  const send = (call: Call): void => port.postMessage(call);
  port.on("message", (answer: Answer) => waiting.get(answer.id)?.(answer));

  const call = (method: string, input: unknown, { signal, onProgress }: CallOptions = {}) =>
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
        if (signal?.aborted) return reject(signal.reason);
        if (answer.kind === "result") return resolve(answer.result);
        const { name, message, stack } = answer;
        reject(Object.assign(new Error(message), { name, stack }));
      });
    });
  return call as Caller<Methods>;
}

import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { MessagePort } from "node:worker_threads";
import { createCaller } from "@hierx/parallel/internal";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { loadPages } from "../assets/load.js";
import type { Backend } from "../backend/backend.js";
import { createApp } from "./app.js";
import { FIXED_LIMITS, type Lifecycle, type Setup } from "./setup.js";
import { State } from "./state.js";

/** How long replies that are on their way get once the server is told to stop. */
const LAST_REPLIES_MS = 1000;

/** The HTTP thread, from listening to its end. `owner` leads to the thread with the model. */
export async function listen(setup: Setup, owner: MessagePort): Promise<void> {
  const tell = (message: Lifecycle): void => owner.postMessage(message);
  const painters = createWorkerScheduler({ workers: setup.painters });
  const report = (error: Error): void => tell({ kind: "fault", error });
  const state = new State(setup, createCaller<Backend>(owner), painters, report);
  await state.warmUp();
  const server = createServer(createApp(state, await loadPages()));
  server.maxConnections = FIXED_LIMITS.connections;
  server.keepAliveTimeout = FIXED_LIMITS.idleMs;
  server.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (server.listening) report(new Error(message));
    else tell({ kind: "cannot-listen", code, message });
  });
  server.listen(setup.port, setup.host, () => {
    tell({ kind: "listening", port: (server.address() as AddressInfo).port });
  });

  owner.on("message", (message: Lifecycle) => {
    if (message.kind !== "stop") return;
    state.jobs.cancelAll();
    const idle = setInterval(() => server.closeIdleConnections(), 20);
    const last = setTimeout(() => server.closeAllConnections(), LAST_REPLIES_MS);
    server.close(async () => {
      clearInterval(idle);
      clearTimeout(last);
      await painters.close();
      tell({ kind: "stopped" });
    });
  });
}

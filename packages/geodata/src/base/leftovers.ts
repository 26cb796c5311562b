import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const folders = new Set<string>();

function removeAll(): void {
  for (const folder of folders) {
    try {
      rmSync(folder, { force: true, recursive: true });
    } catch {
      // Windows keeps a file that is still open, and there is no later chance.
    }
  }
}

/** Stands in for the default action of a signal, which would skip the `exit` event. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}

/** Removes a temporary folder if the process ends before the returned function is called. */
export function removedOnExit(folder: string): () => void {
  if (folders.add(folder).size === 1) {
    process.on("exit", removeAll);
    // First in line, so that it still counts a listener that was added with `once`.
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  return () => {
    if (!folders.delete(folder) || folders.size > 0) return;
    process.off("exit", removeAll);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}

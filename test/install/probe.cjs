// Loaded into every thread of a command, to note which threads run which WebAssembly kernels.
const { appendFileSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, [module, imports]) {
    // Only the operator's kernels work on shared memory.
    const shared = imports?.env?.memory?.buffer instanceof SharedArrayBuffer;
    const line = `${shared ? "operator" : "search"} on ${isMainThread ? "main" : "worker"}\n`;
    if (imports?.env?.memory) appendFileSync("probe.log", line);
    return new Instance(module, imports);
  },
});

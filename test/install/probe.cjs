// Loaded into every thread of a command, to note which threads run which WebAssembly kernels.
const { appendFileSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

/** An export that only that kernel has. */
const KERNELS = { sweep: "descend32", search: "addSource", operator: "interact" };

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, parts) {
    const instance = new Instance(...parts);
    const kernel = Object.keys(KERNELS).find((name) => KERNELS[name] in instance.exports);
    if (kernel) appendFileSync("probe.log", `${kernel} on ${isMainThread ? "main" : "worker"}\n`);
    return instance;
  },
});

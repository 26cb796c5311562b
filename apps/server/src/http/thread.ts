import { parentPort, workerData } from "node:worker_threads";
import type { Setup } from "./setup.js";

/**
 * This module is the HTTP thread's entry, and says where it is. So it needs no entry of its own in
 * the build of whoever bundles the package.
 */
export const entry: string = import.meta.url;

const setup: Setup | undefined = workerData?.hierxServer;
const port = parentPort;
if (setup && port) import("./listen.js").then(({ listen }) => listen(setup, port));

export { createWorkerScheduler } from "./pool.js";

export type { ReadOptions } from "./container/container.js";
export { isContainer, readContainer } from "./container/read.js";
export { writeContainer } from "./container/write.js";

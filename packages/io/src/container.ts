export type { ReadOptions } from "./container/fill.js";
export { isContainer, readContainer } from "./container/read.js";
export { writeContainer } from "./container/write.js";

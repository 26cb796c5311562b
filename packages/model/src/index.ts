export { InputError, type Progress, type RunOptions } from "@hierx/graph";
export type * from "./api.js";

export type { Baseline, BaselineOptions } from "./baselines/baseline.js";
export { buildNystrom, type NystromOptions } from "./baselines/nystrom.js";
export {
  buildCutoff,
  buildDense,
  type CutoffOptions,
  type DenseOptions,
} from "./baselines/stored.js";
export { type ChangeErrorOptions, measureChangeError } from "./sampled/change-error.js";
export { describeError } from "./sampled/describe.js";
export type { SampledError } from "./sampled/estimate.js";
export { type FieldError, type FieldErrorOptions, measureError } from "./sampled/field-error.js";

// For the other hierx packages. No promise is made about these.
export { percent } from "./sampled/describe.js";
export { witnessCount } from "./sampled/exact.js";
export { confirmedErrors, knownError, sampledErrors } from "./sampled/field-error.js";

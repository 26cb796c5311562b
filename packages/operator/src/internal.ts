// For the other hierx packages. No promise is made about these.
export { curveOf } from "./decay/decay.js";
export { measureWithBasis } from "./measures/compute.js";
export type { Basis } from "./measures/measure.js";
export { type Folding, sweptFields } from "./swept/fields.js";
export { onMask, routerFor, sweptOperator } from "./swept/operator.js";

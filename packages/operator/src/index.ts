export type { LinearOperator } from "./linear-operator.js";
export { computeMeasure } from "./measures/compute.js";
export { gini, type Inequality, palma } from "./measures/inequality.js";
export {
  type Convergence,
  type MeasureName,
  type MeasureOptions,
  type MeasureResult,
  measureNames,
} from "./measures/measure.js";
export { type NearestOptions, nearestCost } from "./measures/nearest.js";

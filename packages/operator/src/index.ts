export { type Decay, type DecayFunction, type DecaySpec, decayFunction } from "./decay/decay.js";
export { describeDecay } from "./decay/describe.js";
export { type ParseDecayOptions, parseDecay } from "./decay/parse.js";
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
export { createOperator, type OperatorOptions, type StoredOperator } from "./stored/operator.js";
export {
  createExactOperator,
  createFoldedOperator,
  type ExactOperator,
  type ExactOptions,
  type FoldedOptions,
} from "./swept/operator.js";

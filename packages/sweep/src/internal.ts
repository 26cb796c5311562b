// For the other hierx packages. No promise is made about these.
export { contract } from "./contraction/contract.js";
export { type Contraction, type Ladder, reverseContraction } from "./contraction/contraction.js";
export { AS_DESTINATION, AS_ORIGIN } from "./contraction/exposure.js";
export { reopen } from "./contraction/reopen.js";
export { type Repair, repairContraction } from "./contraction/repair.js";
export { type Top, withTop } from "./contraction/top.js";
export {
  cutoffOf,
  type Decay,
  type DecayFunction,
  type DecaySpec,
  namedFunction,
} from "./curves/decay.js";
export { type Curve, curveFunction, reachOf } from "./curves/forms.js";
export { countOf, nodesWithMass } from "./lists/masks.js";
export { exactCost, foldedCost } from "./predict.js";
export { backwards, routerOf } from "./router.js";
export { GrowingSearch, type NodeSearch } from "./search/growing.js";
export { createLaneSearch } from "./search/lane-search.js";
export {
  FARTHEST,
  LANES,
  type LaneSearch,
  NEAREST,
  NEAREST_LANE,
  REACHED,
} from "./search/lanes.js";
export { exactSums, foldedSums, type Summed, type Sums } from "./sums.js";

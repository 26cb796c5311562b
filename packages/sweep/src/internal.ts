// For the other hierx packages. No promise is made about these.
export { contract } from "./contraction/contract.js";
export { type Contraction, type Ladder, reverseContraction } from "./contraction/contraction.js";
export { AS_DESTINATION, AS_ORIGIN } from "./contraction/exposure.js";
export { reopen } from "./contraction/reopen.js";
export { type Repair, repairContraction } from "./contraction/repair.js";
export { type Top, withTop } from "./contraction/top.js";
export { GrowingSearch, type NodeSearch } from "./search/growing.js";
export { createLaneSearch, type LaneSearch } from "./search/lane-search.js";
export { FARTHEST, LANES, NEAREST, NEAREST_LANE, REACHED } from "./search/survey.js";

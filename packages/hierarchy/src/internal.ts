// For the other hierx packages. No promise is made about these.
export {
  assembleHierarchy,
  type CostList,
  type CostSource,
  type History,
  type Pin,
  type Unsplit,
  type Zones,
} from "./hierarchy.js";
export { checkNode, nodeMask, nodesOf, taskOptions } from "./settings.js";
export { blockCount, chunkIndexOf, zonesOf } from "./store/blocks.js";
export { CODE_SHIFT, costAt, encodeCosts } from "./store/codes.js";
export {
  type AdaptiveCosts,
  type Chunk,
  type Forest,
  LANES,
  type LayeredCosts,
  type StoredCosts,
} from "./store/costs.js";

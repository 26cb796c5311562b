// For the other hierx packages. No promise is made about these.
export {
  type AdaptiveHierarchy,
  type Chunk,
  type CostList,
  type Forest,
  LANES,
} from "./hierarchy.js";
export { checkNode, nodeMask, nodesOf, taskOptions } from "./settings.js";
export { blockCount, chunkIndexOf, zonesOf } from "./store/blocks.js";
export { CODE_SHIFT, costAt, encodeCosts } from "./store/codes.js";

export { buildHierarchy } from "./build.js";
export { describeHierarchy, type HierarchySummary } from "./describe.js";
export type { Hierarchy } from "./hierarchy.js";
export { layerGroups, lookupCost, lookupLayer } from "./lookup.js";
export type { RepresentativeSelector } from "./selector.js";
export type { HierarchyOptions } from "./settings.js";
export type { Accuracy, Ratios } from "./store/costs.js";
export { type UpdateOptions, type UpdateReport, updateHierarchy } from "./update/update.js";

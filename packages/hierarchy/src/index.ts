export { buildHierarchy } from "./build.js";
export { describeHierarchy, type HierarchySummary } from "./describe.js";
export type { RepresentativeSelector } from "./groups/selector.js";
export type { Accuracy, Hierarchy, Ratios } from "./hierarchy.js";
export { layerGroups, lookupCost, lookupLayer } from "./lookup.js";
export type { HierarchyOptions } from "./settings.js";
export { type UpdateOptions, type UpdateReport, updateHierarchy } from "./update/update.js";

export type { Coordinates, Geometries, Ids, NumberOptions, Table } from "@hierx/geodata";
export {
  checkResultPath,
  checkWritable,
  createIdIndex,
  type IdIndex,
  type Layer,
  type LayerOptions,
  type Points,
  type Result,
  readLayer,
  readTable,
  resultExtensions,
  writeAtomically,
  writeResult,
} from "@hierx/geodata";
export type {
  ActivityColumn,
  ActivityOptions,
  OriginOptions,
  PlacedActivity,
  PlacedOrigins,
  PlacementOptions,
  Unplaced,
} from "./activity/options.js";
export { placeActivity } from "./activity/place-activity.js";
export { placeOrigins, sampleField } from "./activity/place-origins.js";
export { writeUnplaced } from "./activity/report.js";
export { type Buildings, readBuildings } from "./buildings/read.js";
export { changeActivity } from "./changes/activity.js";
export { type ApplyOptions, applyChanges } from "./changes/apply.js";
export type { Change, Scenario } from "./changes/change.js";
export { readChanges } from "./changes/read.js";
export type { ReadOptions } from "./container/container.js";
export { isContainer, readContainer } from "./container/read.js";
export { writeContainer } from "./container/write.js";
export { networkGraph } from "./network/graph.js";
export type { Network, NetworkEdges, NetworkResult } from "./network/network.js";
export type { Clip } from "./network/region.js";
export { writeNetworkFolder } from "./networks/folder-write.js";
export { readNetwork } from "./networks/read.js";
export type { NetworkOptions, NetworkReader } from "./networks/reader.js";
export type { Tags } from "./osm/objects.js";
export { type ProfileName, travelProfile } from "./osm/profiles/built-in.js";
export type { ProfileOptions, TravelProfile, WayRule } from "./osm/profiles/profile.js";
export { isOsmFile } from "./osm/source.js";
export { type EdgeResult, writeEdgeResult } from "./results/edges.js";
export { createSnapper, type SnapOptions, type Snapped, type Snapper } from "./snap/snapper.js";

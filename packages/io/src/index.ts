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
export { changeActivity } from "./changes/activity.js";
export { type ApplyOptions, applyChanges } from "./changes/apply.js";
export type { Change, Scenario } from "./changes/change.js";
export { readChanges } from "./changes/read.js";
export type { ReadOptions } from "./container/fill.js";
export { isContainer, readContainer } from "./container/read.js";
export { writeContainer } from "./container/write.js";
export type { Geometries } from "./gis/geometries.js";
export { type Layer, type LayerOptions, readLayer } from "./gis/read.js";
export { createIdIndex, type IdIndex } from "./ids.js";
export type { Coordinates, Ids, Network, NetworkEdges } from "./network.js";
export { writeNetworkFolder } from "./networks/folder-write.js";
export { networkGraph } from "./networks/graph.js";
export { readNetwork } from "./networks/read.js";
export type { NetworkOptions, NetworkReader, NetworkResult } from "./networks/reader.js";
export type { Clip } from "./networks/region.js";
export { type Buildings, readBuildings } from "./osm/buildings.js";
export type { Tags } from "./osm/objects.js";
export { type ProfileName, travelProfile } from "./osm/profiles/built-in.js";
export type { ProfileOptions, TravelProfile, WayRule } from "./osm/profiles/profile.js";
export { isOsmFile } from "./osm/source.js";
export { checkWritable, writeAtomically } from "./output/atomic.js";
export {
  checkResultPath,
  type EdgeResult,
  type Result,
  resultExtensions,
  writeEdgeResult,
  writeResult,
} from "./output/write.js";
export { createSnapper, type SnapOptions, type Snapped, type Snapper } from "./snap/snapper.js";
export { readTable } from "./tables/read.js";
export type { NumberOptions, Table } from "./tables/table.js";

// Version 1 of the format, as docs/format.md gives it. No name or type here may ever change.
import {
  boolean,
  type DataOf,
  f32,
  f64,
  i32,
  list,
  map,
  number,
  oneOf,
  optional,
  u8,
  u16,
  u16OrF32,
  u32,
} from "./shape.js";

export const settings = map({
  method: oneOf("adaptive", "layered", "exact"),
  direction: oneOf("from", "to"),
  accuracy: optional(oneOf("draft", "standard", "precise")),
  baseRadius: optional(number),
  growth: optional(number),
  overlap: optional(number),
  zones: optional(u32),
  pins: optional(u32),
});

const graph = map({ nodeCount: number, directed: boolean, firstArc: u32, head: u32, cost: f64 });
const forest = map({ node: i32, parent: i32 });
const costList = map({ nodes: optional(u32), costs: f32 });
const chunk = map({
  firstBlock: number,
  blockStart: u32,
  columns: u16,
  cells: u32,
  costs: u16OrF32,
  codeBase: number,
});

export const source = map({
  graph,
  contraction: map({ nodeToPlace: u32, core: u8, up: graph, down: graph }),
  top: optional(map({ places: u32, core: u8, up: graph, down: graph })),
});

/** What a hierarchy of either method has beside its source. */
export const common = map({
  nodeCount: number,
  directed: boolean,
  entries: number,
  nodesExplored: number,
  isOrigin: u8,
  isDestination: u8,
  pinnedNodes: u32,
  pins: list(map({ node: number, from: costList, to: costList })),
  rows: forest,
  cells: forest,
  chunks: list(chunk),
  reach: f32,
  component: i32,
  chosen: map({ rows: i32, cells: i32 }),
  ungrouped: u32,
  cutOff: u32,
});

export const layered = map({
  method: oneOf("layered"),
  growth: number,
  overlap: number,
  layers: list(map({ radius: number, representatives: number, entries: number, firstRow: number })),
});

export const adaptive = map({
  method: oneOf("adaptive"),
  accuracy: oneOf("draft", "standard", "precise"),
  effort: number,
  ratios: map({ origin: number, destination: number }),
  rowOffsets: map({ arrive: f32, depart: f32, range: f32, probeStart: u32, probes: u32 }),
  cellOffsets: map({ offset: f32, spread: f32, range: f32 }),
  refinement: optional(
    map({
      chunks: list(chunk),
      rows: forest,
      cells: forest,
      blocks: u32,
      tears: map({ rows: u32, cells: u32 }),
      entries: number,
    }),
  ),
});

export type SettingsV1 = DataOf<typeof settings>;
export type GraphV1 = DataOf<typeof graph>;
export type ForestV1 = DataOf<typeof forest>;
export type CostListV1 = DataOf<typeof costList>;
export type ChunkV1 = DataOf<typeof chunk>;
export type SourceV1 = DataOf<typeof source>;
export type CommonV1 = DataOf<typeof common>;
export type MethodV1 = DataOf<typeof layered> | DataOf<typeof adaptive>;
export type HierarchyV1 = SourceV1 & CommonV1 & MethodV1;

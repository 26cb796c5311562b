// From version 1 to the model's structures. Every name on the right is the format's.
import type { Graph } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import {
  assembleHierarchy,
  type Chunk,
  type CostList,
  type CostSource,
  type Forest,
  type History,
  type StoredCosts,
  type Unsplit,
  type Zones,
} from "@hierx/hierarchy/internal";
import type { Settings } from "../settings.js";
import { once } from "./once.js";
import type {
  ChunkV1,
  CostListV1,
  ForestV1,
  GraphV1,
  HierarchyV1,
  SettingsV1,
  SourceV1,
} from "./v1-shapes.js";

export function decodeSettings(saved: SettingsV1): Settings {
  return {
    method: saved.method,
    direction: saved.direction,
    accuracy: saved.accuracy ?? undefined,
    baseRadius: saved.baseRadius ?? undefined,
    growth: saved.growth ?? undefined,
    overlap: saved.overlap ?? undefined,
    zones: saved.zones ?? undefined,
    pins: saved.pins ?? undefined,
  };
}

export const decodeGraph = once(
  ({ nodeCount, directed, firstArc, head, cost }: GraphV1): Graph => ({
    nodeCount,
    directed,
    firstArc,
    head,
    cost,
  }),
);
const forestOf = once(({ node, parent }: ForestV1): Forest => ({ node, parent }));
const costListOf = once(
  ({ nodes, costs }: CostListV1): CostList => (nodes ? { nodes, costs } : { costs }),
);
const chunkOf = once(
  ({ firstBlock, blockStart, columns, cells, costs, codeBase }: ChunkV1): Chunk => ({
    firstBlock,
    blockStart,
    columns,
    cells,
    costs,
    codeBase,
  }),
);
const contractionOf = once(
  ({ nodeToPlace, core, up, down }: SourceV1["contraction"]): CostSource["contraction"] => ({
    nodeToPlace,
    core,
    up: decodeGraph(up),
    down: decodeGraph(down),
  }),
);
const topOf = once(
  ({ places, core, up, down }: NonNullable<SourceV1["top"]>): CostSource["top"] => ({
    places,
    core,
    up: decodeGraph(up),
    down: decodeGraph(down),
  }),
);

export function decodeSource({ graph, contraction, top }: SourceV1): CostSource {
  return {
    graph: decodeGraph(graph),
    contraction: contractionOf(contraction),
    top: top ? topOf(top) : undefined,
  };
}

function storedOf(saved: HierarchyV1): StoredCosts {
  const { reach, entries } = saved;
  const [rows, cells] = [forestOf(saved.rows), forestOf(saved.cells)];
  const chunks = saved.chunks.map(chunkOf);
  if (saved.method === "layered") {
    const { growth, overlap } = saved;
    const layers = saved.layers.map(({ radius, representatives, entries, firstRow }) => ({
      radius,
      representatives,
      entries,
      firstRow,
    }));
    return { method: "layered", growth, overlap, layers, rows, cells, chunks, reach, entries };
  }
  const { arrive, depart, range, probeStart, probes } = saved.rowOffsets;
  const { offset, spread, range: cellRange } = saved.cellOffsets;
  return {
    method: "adaptive",
    accuracy: saved.accuracy,
    effort: saved.effort,
    ratios: { origin: saved.ratios.origin, destination: saved.ratios.destination },
    rowOffsets: { arrive, depart, range, probeStart, probes },
    cellOffsets: { offset, spread, range: cellRange },
    rows,
    cells,
    chunks,
    reach,
    entries,
  };
}

function unsplitOf(saved: HierarchyV1): Unsplit | undefined {
  if (saved.method !== "adaptive" || !saved.refinement) return undefined;
  const { chunks, rows, cells, blocks, tears, entries } = saved.refinement;
  return {
    chunks: chunks.map(chunkOf),
    rows: forestOf(rows),
    cells: forestOf(cells),
    crowdedBlocks: blocks,
    tears: { rows: tears.rows, cells: tears.cells },
    addedEntries: entries,
  };
}

export function decodeHierarchy(saved: HierarchyV1): Hierarchy {
  const zones: Zones = {
    isOrigin: saved.isOrigin,
    isDestination: saved.isDestination,
    pinnedNodes: saved.pinnedNodes,
    pins: saved.pins.map(({ node, from, to }) => ({
      node,
      from: costListOf(from),
      to: costListOf(to),
    })),
  };
  const history: History = {
    component: saved.component,
    chosen: { rows: saved.chosen.rows, cells: saved.chosen.cells },
    ungrouped: saved.ungrouped,
    cutOff: saved.cutOff,
    unsplit: unsplitOf(saved),
  };
  const parts = { stored: storedOf(saved), zones, source: decodeSource(saved), history };
  return assembleHierarchy(parts, saved.nodesExplored);
}

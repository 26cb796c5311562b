// From the model's structures to version 1. Every name on the left is the format's.
import type { Graph } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import type { Chunk, CostList, CostSource, Forest, Unsplit } from "@hierx/hierarchy/internal";
import type { Settings } from "../settings.js";
import { once } from "./once.js";
import type {
  ChunkV1,
  CommonV1,
  CostListV1,
  ForestV1,
  GraphV1,
  HierarchyV1,
  MethodV1,
  SettingsV1,
  SourceV1,
} from "./v1-shapes.js";

export function encodeSettings(settings: Settings): SettingsV1 {
  const { method, direction, accuracy, baseRadius, growth, overlap, zones, pins } = settings;
  return { method, direction, accuracy, baseRadius, growth, overlap, zones, pins };
}

const graphOf = once(
  ({ nodeCount, directed, firstArc, head, cost }: Graph): GraphV1 => ({
    nodeCount,
    directed,
    firstArc,
    head,
    cost,
  }),
);
const forestOf = once(({ node, parent }: Forest): ForestV1 => ({ node, parent }));
const costListOf = once(({ nodes, costs }: CostList): CostListV1 => ({ nodes, costs }));
const chunkOf = once(
  ({ firstBlock, blockStart, columns, cells, costs, codeBase }: Chunk): ChunkV1 => ({
    firstBlock,
    blockStart,
    columns,
    cells,
    costs,
    codeBase,
  }),
);

function sourceOf({ graph, contraction, top }: CostSource): SourceV1 {
  const { nodeToPlace, core, up, down } = contraction;
  return {
    graph: graphOf(graph),
    contraction: { nodeToPlace, core, up: graphOf(up), down: graphOf(down) },
    top: top && {
      places: top.places,
      core: top.core,
      up: graphOf(top.up),
      down: graphOf(top.down),
    },
  };
}

function commonOf(hierarchy: Hierarchy): CommonV1 {
  const { stored, zones, history } = hierarchy;
  return {
    nodeCount: hierarchy.nodeCount,
    directed: hierarchy.directed,
    entries: stored.entries,
    nodesExplored: hierarchy.nodesExplored,
    isOrigin: zones.isOrigin,
    isDestination: zones.isDestination,
    pinnedNodes: zones.pinnedNodes,
    pins: zones.pins.map(({ node, from, to }) => ({
      node,
      from: costListOf(from),
      to: costListOf(to),
    })),
    rows: forestOf(stored.rows),
    cells: forestOf(stored.cells),
    chunks: stored.chunks.map(chunkOf),
    reach: stored.reach,
    component: history.component,
    chosen: { rows: history.chosen.rows, cells: history.chosen.cells },
    ungrouped: history.ungrouped,
    cutOff: history.cutOff,
  };
}

function refinementOf(unsplit: Unsplit) {
  return {
    chunks: unsplit.chunks.map(chunkOf),
    rows: forestOf(unsplit.rows),
    cells: forestOf(unsplit.cells),
    blocks: unsplit.crowdedBlocks,
    tears: { rows: unsplit.tears.rows, cells: unsplit.tears.cells },
    entries: unsplit.addedEntries,
  };
}

function methodOf({ stored, history }: Hierarchy): MethodV1 {
  if (stored.method === "layered") {
    const layers = stored.layers.map(({ radius, representatives, entries, firstRow }) => ({
      radius,
      representatives,
      entries,
      firstRow,
    }));
    return { method: "layered", growth: stored.growth, overlap: stored.overlap, layers };
  }
  const { arrive, depart, range, probeStart, probes } = stored.rowOffsets;
  const { offset, spread, range: cellRange } = stored.cellOffsets;
  return {
    method: "adaptive",
    accuracy: stored.accuracy,
    effort: stored.effort,
    ratios: { origin: stored.ratios.origin, destination: stored.ratios.destination },
    rowOffsets: { arrive, depart, range, probeStart, probes },
    cellOffsets: { offset, spread, range: cellRange },
    refinement: history.unsplit ? refinementOf(history.unsplit) : null,
  };
}

/** The format has one flat map. The source comes first, so that its sections lie together. */
export function encodeHierarchy(hierarchy: Hierarchy): HierarchyV1 {
  return { ...sourceOf(hierarchy.source), ...commonOf(hierarchy), ...methodOf(hierarchy) };
}

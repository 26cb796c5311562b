import type { Hierarchy } from "./hierarchy.js";
import type { Accuracy, Ratios } from "./store/costs.js";

export interface HierarchySummary {
  method: Hierarchy["method"];
  origins: number;
  destinations: number;
  pins: number;
  /** Stored costs, padding not counted. */
  entries: number;
  /** Costs found by all searches of the build, those of grouping and contraction included. */
  nodesExplored: number;
  bytes: number;
  /** Finest first. Empty for adaptive. */
  layers: { radius: number; representatives: number; entries: number }[];
  growth?: number;
  overlap?: number;
  accuracy?: Accuracy;
  ratios?: Ratios;
}

function bytesOf(value: unknown, seen: Set<unknown>): number {
  if (typeof value !== "object" || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Object.values(value).reduce((sum: number, part) => sum + bytesOf(part, seen), 0);
}

function countOnes(mask: Uint8Array): number {
  let count = 0;
  for (let node = 0; node < mask.length; node++) count += mask[node];
  return count;
}

export function describeHierarchy(hierarchy: Hierarchy): HierarchySummary {
  const { method, entries, nodesExplored, stored, zones } = hierarchy;
  const summary: HierarchySummary = {
    method,
    origins: countOnes(zones.isOrigin),
    destinations: countOnes(zones.isDestination),
    pins: zones.pins.length,
    entries,
    nodesExplored,
    bytes: bytesOf(hierarchy, new Set()),
    layers: [],
  };
  if (stored.method === "adaptive") {
    return { ...summary, accuracy: stored.accuracy, ratios: stored.ratios };
  }
  const layers = stored.layers.map(({ firstRow, ...layer }) => layer);
  return { ...summary, layers, growth: stored.growth, overlap: stored.overlap };
}

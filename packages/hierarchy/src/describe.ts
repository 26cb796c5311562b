import type { Accuracy, Hierarchy, Ratios } from "./hierarchy.js";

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
  const { method, entries, nodesExplored } = hierarchy;
  const layers = hierarchy.method === "layered" ? hierarchy.layers : [];
  return {
    method,
    origins: countOnes(hierarchy.isOrigin),
    destinations: countOnes(hierarchy.isDestination),
    pins: hierarchy.pins.length,
    entries,
    nodesExplored,
    bytes: bytesOf(hierarchy, new Set()),
    layers: layers.map(({ radius, representatives, entries }) => ({
      radius,
      representatives,
      entries,
    })),
    ...(hierarchy.method === "layered" && { growth: hierarchy.growth, overlap: hierarchy.overlap }),
    ...(hierarchy.method === "adaptive" && {
      accuracy: hierarchy.accuracy,
      ratios: hierarchy.ratios,
    }),
  };
}

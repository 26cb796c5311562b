import { sharedArray } from "@hierx/graph";
import type { Chunk, Forest } from "./costs.js";

export const blockCount = (chunk: Chunk): number => chunk.blockStart.length - 1;

/** The index of the chunk that holds a block. Chunks are in block order. */
export function chunkIndexOf(chunks: readonly Chunk[], block: number): number {
  let low = 0;
  let high = chunks.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (chunks[middle].firstBlock <= block) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** For each group the zone that it is, or -1 for padding and for a group with children. */
export function zonesOf({ node, parent }: Forest): Int32Array {
  const zones = sharedArray(Int32Array, node.length);
  zones.set(node);
  for (let group = 0; group < parent.length; group++) {
    if (parent[group] >= 0) zones[parent[group]] = -1;
  }
  return zones;
}

/** Each group's representative as a place of the contraction; -1 stays -1. */
export function placesOf(nodes: Int32Array, nodeToPlace: Uint32Array): Int32Array {
  const places = sharedArray(Int32Array, nodes.length);
  for (let i = 0; i < nodes.length; i++) places[i] = nodes[i] < 0 ? -1 : nodeToPlace[nodes[i]];
  return places;
}

/** Zones per task: enough tasks to share out, and independent of the number of workers. */
export const zonesPerTask = (zoneCount: number): number =>
  Math.min(8192, Math.max(512, Math.ceil(zoneCount / 32)));

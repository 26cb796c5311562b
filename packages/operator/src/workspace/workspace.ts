import type { Hierarchy } from "@hierx/hierarchy";
import { CHUNK_FIELDS, SIDE_FIELDS } from "../kernels/contract.js";
import { createMemory, type Memory } from "../kernels/kernels.js";
import { type Layout, layOut, SHARD_BYTES, type SideName } from "./layout.js";
import { type Side, sidesOf } from "./sides.js";

/** The memory of one operator, with all that does not depend on the decay filled in. */
export interface Workspace {
  hierarchy: Hierarchy;
  sides: Record<SideName, Side>;
  layout: Layout;
  memories: Memory[];
  key: string;
}

interface Needs {
  tableBytes: number;
  workers: number;
  shardLimit: number;
}

// The garbage collector does not feel the weight of shared memory, and fresh pages are slow to get.
// So a disposed operator's memory serves the next one, unless it is collected first.
let spare: WeakRef<Workspace> | undefined;

export function releaseWorkspace(workspace: Workspace): void {
  spare = new WeakRef(workspace);
}

export function takeWorkspace(hierarchy: Hierarchy, needs: Needs): Workspace {
  const old = spare?.deref();
  spare = undefined;
  const key = JSON.stringify(needs);
  if (old?.hierarchy === hierarchy && old.key === key) return old;

  const { nodeCount } = hierarchy;
  const { chunks } = hierarchy.stored;
  const sides = sidesOf(hierarchy);
  const layout = layOut({ nodeCount, chunks, sides, ...needs });
  const memories = layout.shardBytes.map((bytes, shard) => {
    const held = old?.memories[shard]?.buffer.byteLength ?? 0;
    if (old && held >= bytes && held <= 2 * bytes) return old.memories[shard];
    // With some room to spare, so that it also fits a scenario's slightly larger operator.
    return createMemory(Math.min(SHARD_BYTES, Math.ceil(bytes / 56) * 64));
  });

  const { buffer } = memories[0];
  for (const name of ["rows", "cells"] as const) {
    const at = layout.sides[name];
    new Int32Array(buffer, at.zones).set(sides[name].zones);
    new Int32Array(buffer, at.links).set(sides[name].links);
    const { bands } = sides[name];
    if (bands) new Float32Array(buffer, at.shifts).set(bands.shifts);
    new Int32Array(buffer, at.serialPairs).set(sides[name].serialPairs);
    new Uint32Array(buffer, at.record).set(SIDE_FIELDS.map((field) => at[field]));
  }
  for (const at of layout.chunks) {
    new Uint32Array(memories[at.shard].buffer, at.record).set(
      CHUNK_FIELDS.map((field) => at[field]),
    );
  }
  return { hierarchy, sides, layout, memories, key };
}

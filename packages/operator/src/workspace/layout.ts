import { InputError } from "@hierx/graph";
import type { Chunk } from "@hierx/hierarchy/internal";
import { CHUNK_FIELDS, SIDE_FIELDS } from "../kernels/contract.js";
import type { Side } from "./sides.js";

/** The most vectors that one pass takes. */
export const WIDE = 4;
/** One WASM memory ends at 4 GiB, so a larger operator is spread over several shards. */
export const SHARD_BYTES = 2 ** 32 - 2 ** 24;
export const SCRATCH_BYTES = 16 * 65_536;
const VALUE_BYTES = 4 * WIDE;

export type SideName = "rows" | "cells";

/** Every shard has these, at the same addresses. */
interface Common {
  values: Record<SideName, number>;
  table: number;
  /** `SCRATCH_BYTES` for each worker. */
  scratch: number;
}

export type SideLayout = Record<(typeof SIDE_FIELDS)[number] | "record", number>;

export type ChunkLayout = Record<
  (typeof CHUNK_FIELDS)[number] | "record" | "shard" | "parts" | "firstBlock",
  number
>;

/** Byte addresses. The forests and the vectors by node are in shard 0. */
export interface Layout extends Common {
  sides: Record<SideName, SideLayout>;
  byNode: number;
  chunks: ChunkLayout[];
  shardBytes: number[];
}

interface Contents {
  nodeCount: number;
  sides: Record<SideName, Side>;
  chunks: readonly Chunk[];
  tableBytes: number;
  workers: number;
  shardLimit: number;
}

export function layOut({
  nodeCount,
  sides,
  chunks,
  tableBytes,
  workers,
  shardLimit,
}: Contents): Layout {
  let end = 1024;
  const reserve = (bytes: number): number => {
    const start = end;
    end += Math.ceil(bytes / 64) * 64;
    return start;
  };
  const [rowCount, cellCount] = [sides.rows.zones.length, sides.cells.zones.length];
  const common: Common = {
    values: { rows: reserve(VALUE_BYTES * rowCount), cells: reserve(VALUE_BYTES * cellCount) },
    table: reserve(tableBytes),
    scratch: reserve(SCRATCH_BYTES * workers),
  };
  const commonEnd = end;
  const byNode = reserve(VALUE_BYTES * nodeCount);
  const moments = reserve(VALUE_BYTES * rowCount);
  const sideLayout = (name: SideName): SideLayout => {
    const { zones, serialPairs, bands } = sides[name];
    const [zonesAt, links] = [0, 1].map(() => reserve(zones.byteLength));
    const [shifts, slopes] = [0, 1].map(() => (bands ? reserve(zones.byteLength) : 0));
    return {
      zones: zonesAt,
      links,
      shifts,
      slopes,
      values: common.values[name],
      moments,
      byNode,
      serialPairs: reserve(serialPairs.byteLength),
      record: reserve(4 * SIDE_FIELDS.length),
    };
  };
  const sideLayouts = { rows: sideLayout("rows"), cells: sideLayout("cells") };
  if (end > SHARD_BYTES) {
    throw new InputError(
      `An operator on ${nodeCount} nodes is past the limit of about 25 million: use fewer zones, or work by region.`,
    );
  }

  const shardBytes: number[] = [];
  const place = (chunk: Chunk): ChunkLayout => ({
    shard: shardBytes.length,
    firstBlock: chunk.firstBlock,
    record: reserve(4 * CHUNK_FIELDS.length),
    blockStart: reserve(chunk.blockStart.byteLength),
    columns: reserve(chunk.columns.byteLength),
    cells: reserve(chunk.cells.byteLength),
    parts: reserve(chunk.cells.byteLength),
    weights: reserve(chunk.costs.byteLength),
    blockCount: chunk.blockStart.length - 1,
    cellCount: chunk.cells.length,
    weightBytes: chunk.costs.BYTES_PER_ELEMENT,
  });
  const chunkLayouts = chunks.map((chunk) => {
    const placed = place(chunk);
    if (end <= shardLimit) return placed;
    shardBytes.push(placed.record);
    end = commonEnd;
    return place(chunk);
  });
  return {
    ...common,
    sides: sideLayouts,
    byNode,
    chunks: chunkLayouts,
    shardBytes: [...shardBytes, end],
  };
}

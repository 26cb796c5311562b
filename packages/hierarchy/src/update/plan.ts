// What the tasks of an update share.
import { sharedArray, sharedCopy } from "@hierx/graph";
import { AS_DESTINATION, AS_ORIGIN, type Contraction, type Repair } from "@hierx/sweep/internal";
import type { Chunk, Forest, RowOffsets, StoredCosts } from "../store/costs.js";

/** What steps 1 to 3 have found out about a change. */
export interface Damage {
  /** That of the old graph. With the repair's `top` it serves the new one. */
  contraction: Contraction;
  repair: Repair;
  /** The groups, with stand-ins and without tears. */
  rows: Forest;
  cells: Forest;
  /** Nodes whose old costs prove nothing, so that all are searched again where they represent. */
  suspects: number[];
  /** Whether a pair that was out of reach may be back, so that a block's reach says nothing. */
  mayReconnect: boolean;
}

/** A bit of exposure beside `AS_ORIGIN` and `AS_DESTINATION`. */
export const SUSPECT = 4;

/** The cost beyond which each block of rows, and each cell, may stand for its zones. */
export interface Ranges {
  blockRange: Float32Array;
  cellRange: Float32Array;
}

/** In `toChange` and `fromChange`, `-Infinity` marks a suspect: no bound can clear it. */
export interface Plan
  extends Pick<Damage, "contraction" | "rows" | "cells" | "mayReconnect">,
    Pick<Repair, "top" | "toChange" | "crossing" | "fromChange"> {
  /** The old costs, without the splits of earlier updates. */
  chunks: readonly Chunk[];
  /** That of each group's representative. */
  rowExposure: Uint8Array;
  cellExposure: Uint8Array;
  /** A copy, in which each task raises the reach of its own blocks. */
  reach: Float32Array;
  adaptive?: {
    ranges: Ranges;
    oldOffsets: RowOffsets;
    /** Blank at first. Each task fills in its own rows. */
    newOffsets: Pick<RowOffsets, "arrive" | "depart">;
  };
}

function exposureOf({ node }: Forest, byNode: Uint8Array): Uint8Array {
  const exposure = sharedArray(Uint8Array, node.length);
  for (let group = 0; group < node.length; group++) {
    if (node[group] >= 0 && byNode[node[group]] > 0) exposure[group] = byNode[node[group]];
  }
  return exposure;
}

function adaptivePart(old: StoredCosts): Plan["adaptive"] {
  if (old.method !== "adaptive") return undefined;
  const [arrive, depart] = [0, 1].map(() => sharedArray(Float32Array, old.rows.node.length));
  return {
    ranges: { blockRange: old.rowOffsets.range, cellRange: old.cellOffsets.range },
    oldOffsets: old.rowOffsets,
    newOffsets: { arrive, depart },
  };
}

/** Marks the suspects in the repair's own arrays. */
export function planOf(old: StoredCosts, chunks: readonly Chunk[], damage: Damage): Plan {
  const { contraction, rows, cells, suspects, mayReconnect } = damage;
  const { top, toChange, crossing, fromChange, exposure } = damage.repair;
  for (const node of suspects) {
    const place = contraction.nodeToPlace[node];
    toChange[place] = fromChange[place] = -Infinity;
    exposure[node] = AS_ORIGIN | AS_DESTINATION | SUSPECT;
  }
  const rowExposure = exposureOf(rows, exposure);
  return {
    contraction,
    top,
    toChange,
    crossing,
    fromChange,
    mayReconnect,
    rows,
    cells,
    chunks,
    rowExposure,
    cellExposure: cells === rows ? rowExposure : exposureOf(cells, exposure),
    reach: sharedCopy(Float32Array, old.reach),
    adaptive: adaptivePart(old),
  };
}

/** The least cost of getting from a node to the change and across it. */
export const costAcross = (plan: Plan, node: number): number =>
  plan.toChange[plan.contraction.nodeToPlace[node]] + plan.crossing;

/** The least cost of getting on from the change to a node. */
export const costOnward = (plan: Plan, node: number): number =>
  plan.fromChange[plan.contraction.nodeToPlace[node]];

import { sharedArray, sharedCopy } from "@hierx/graph";
import { AS_DESTINATION, AS_ORIGIN, type Contraction, type Repair } from "@hierx/sweep/internal";
import type { Forest, Hierarchy, RowOffsets } from "../hierarchy.js";

export interface Damage extends Omit<Repair, "changes"> {
  /** The one that was repaired. */
  contraction: Contraction;
  rows: Forest;
  cells: Forest;
  /** Nodes whose costs must be found again wherever they represent a group. */
  suspects: number[];
  /** Whether a pair that was out of reach may be back, so that a block's reach says nothing. */
  mayReconnect: boolean;
}

/** A bit of exposure beside `AS_ORIGIN` and `AS_DESTINATION`. */
export const SUSPECT = 4;

/** What the tasks of an update share. In `toChange` and `fromChange`, `-Infinity` marks a suspect. */
export interface Plan extends Omit<Damage, "suspects" | "exposure"> {
  /** That of each group's representative. */
  rowExposure: Uint8Array;
  cellExposure: Uint8Array;
  /** A copy, which the tasks write to. */
  reach: Float32Array;
  /** The old offsets, and blank arrays in which each task puts those of its own rows. */
  rowOffsets?: RowOffsets;
  newOffsets?: Pick<RowOffsets, "arrive" | "depart">;
}

function exposureOf({ node }: Forest, byNode: Uint8Array): Uint8Array {
  const exposure = sharedArray(Uint8Array, node.length);
  for (let group = 0; group < node.length; group++) {
    if (node[group] >= 0 && byNode[node[group]] > 0) exposure[group] = byNode[node[group]];
  }
  return exposure;
}

/** Marks the suspects in the damage's own arrays. */
export function planOf(old: Hierarchy, { suspects, exposure, ...damage }: Damage): Plan {
  const { toChange, fromChange, contraction, rows, cells } = damage;
  for (const node of suspects) {
    const place = contraction.nodeToPlace[node];
    toChange[place] = fromChange[place] = -Infinity;
    exposure[node] = AS_ORIGIN | AS_DESTINATION | SUSPECT;
  }
  const rowExposure = exposureOf(rows, exposure);
  const cellExposure = cells === rows ? rowExposure : exposureOf(cells, exposure);
  const plan = { ...damage, rowExposure, cellExposure, reach: sharedCopy(Float32Array, old.reach) };
  if (old.method === "layered") return plan;
  const [arrive, depart] = [0, 1].map(() => sharedArray(Float32Array, rows.node.length));
  return { ...plan, rowOffsets: old.rowOffsets, newOffsets: { arrive, depart } };
}

/** The least cost of getting from a node to the change and across it. */
export const costAcross = (plan: Plan, node: number): number =>
  plan.toChange[plan.contraction.nodeToPlace[node]] + plan.crossing;

/** The least cost of getting on from the change to a node. */
export const costOnward = (plan: Plan, node: number): number =>
  plan.fromChange[plan.contraction.nodeToPlace[node]];

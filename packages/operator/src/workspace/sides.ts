import { sharedArray } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { type AdaptiveCosts, type Forest, zonesOf } from "@hierx/hierarchy/internal";
import { SERIAL } from "../kernels/contract.js";

const GROUPS_PER_RUN = 32_768;
const MOST_RUNS = 64;

/** The origins' or the destinations' forest, arranged for aggregate and expand. */
export interface Side {
  /** The node whose value a group takes or gives, or -1. */
  zones: Int32Array;
  /** Each group's parent, or `SERIAL`. */
  links: Int32Array;
  /** Group and parent, for the groups whose work would reach across runs. */
  serialPairs: Int32Array;
  /** Boundaries of the runs of groups that threads can do independently. */
  runs: number[];
  /** Whether every node is among `zones`. */
  complete: boolean;
  /** For adaptive's rows, whose zones see far places at a shifted cost. */
  bands?: Bands;
}

export interface Bands {
  /** Per block, the least cost that it stores. */
  range: Float32Array;
  /** Each row's cost to far places, less its parent's. */
  shifts: Float32Array;
  parent: Int32Array;
  /** The largest and the smallest sum of shifts on the way down to a zone. */
  deepest: Float32Array;
  shallowest: Float32Array;
}

function arrange(forest: Forest, counts: Uint8Array): Side {
  const { parent } = forest;
  const zones = zonesOf(forest);
  let zoneCount = 0;
  for (let group = 0; group < zones.length; group++) {
    if (zones[group] >= 0 && counts[zones[group]]) zoneCount++;
    else zones[group] = -1;
  }
  const runLength = Math.max(GROUPS_PER_RUN, Math.ceil(parent.length / MOST_RUNS));
  const runs = [0];
  while (runs[runs.length - 1] < parent.length) {
    runs.push(Math.min(parent.length, runs.length * runLength));
  }
  const spansRuns = new Uint8Array(parent.length);
  for (let run = runs.length - 2; run >= 0; run--) {
    for (let group = runs[run + 1] - 1; group >= runs[run]; group--) {
      const above = parent[group];
      if (above >= 0 && (spansRuns[group] || above < runs[run])) spansRuns[above] = 1;
    }
  }
  const links = new Int32Array(parent);
  const serialPairs: number[] = [];
  for (let group = 0; group < parent.length; group++) {
    if (!spansRuns[parent[group] < 0 ? group : parent[group]]) continue;
    links[group] = SERIAL;
    serialPairs.push(group, parent[group]);
  }
  const complete = zoneCount === counts.length;
  return { zones, links, serialPairs: new Int32Array(serialPairs), runs, complete };
}

function bandsOf({ rows: { parent }, rowOffsets }: AdaptiveCosts): Bands {
  const [shifts, deepest, shallowest] = [0, 1, 2].map(() =>
    sharedArray(Float32Array, parent.length),
  );
  for (let row = parent.length - 1; row >= 0; row--) {
    const above = parent[row];
    if (above < 0) continue;
    shifts[row] = rowOffsets.arrive[row] - rowOffsets.depart[above];
    deepest[above] = Math.max(deepest[above], shifts[row] + deepest[row]);
    shallowest[above] = Math.min(shallowest[above], shifts[row] + shallowest[row]);
  }
  return { range: rowOffsets.range, parent, shifts, deepest, shallowest };
}

/** Pinned zones are left out: they are added exactly afterwards. */
export function sidesOf(hierarchy: Hierarchy): { rows: Side; cells: Side } {
  const { stored, zones } = hierarchy;
  const { rows, cells } = stored;
  const [isOrigin, isDestination] = [hierarchy.isOrigin.slice(), hierarchy.isDestination.slice()];
  for (const { node } of zones.pins) isOrigin[node] = isDestination[node] = 0;
  const cellSide = arrange(cells, isDestination);
  if (stored.method === "layered") return { rows: arrange(rows, isOrigin), cells: cellSide };
  return { rows: { ...arrange(rows, isOrigin), bands: bandsOf(stored) }, cells: cellSide };
}

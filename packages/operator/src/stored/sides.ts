import { sharedArray } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { type Forest, LANES, zonesOf } from "@hierx/hierarchy/internal";
import { SERIAL } from "../kernels/contract.js";

const GROUPS_PER_RUN = 32_768;
const MOST_RUNS = 64;

/** The origins' or the destinations' forest, arranged for aggregate and expand. */
export interface Side {
  /** The node whose value a group takes or gives, or -1. */
  zones: Int32Array;
  /** Each group's parent, or `SERIAL`. */
  links: Int32Array;
  shifts: Float32Array;
  /** Group and parent, for the groups whose work would reach across runs. */
  serialPairs: Int32Array;
  /** Boundaries of the runs of groups that threads can do independently. */
  runs: number[];
  /** Whether every node is among `zones`. */
  complete: boolean;
  bands?: Bands;
}

interface Bands {
  /** The least cost at which a group is used is `range[group >> rangeShift]`. */
  range: Float32Array;
  rangeShift: number;
  parent: Int32Array;
  /** The largest and the smallest sum of shifts on the way down to a zone. */
  deepest: Float32Array;
  shallowest: Float32Array;
}

function arrange(forest: Forest, counts: Uint8Array, shifts: Float32Array): Side {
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
  return { zones, links, shifts, serialPairs: new Int32Array(serialPairs), runs, complete };
}

function withBands(side: Side, where: Omit<Bands, "deepest" | "shallowest">): Side {
  const { parent } = where;
  const deepest = sharedArray(Float32Array, parent.length);
  const shallowest = sharedArray(Float32Array, parent.length);
  for (let group = parent.length - 1; group >= 0; group--) {
    const above = parent[group];
    if (above < 0) continue;
    deepest[above] = Math.max(deepest[above], side.shifts[group] + deepest[group]);
    shallowest[above] = Math.min(shallowest[above], side.shifts[group] + shallowest[group]);
  }
  return { ...side, bands: { ...where, deepest, shallowest } };
}

/** Pinned zones are left out: they are added exactly afterwards. */
export function sidesOf(hierarchy: Hierarchy): { rows: Side; cells: Side } {
  const { rows, cells, pins } = hierarchy;
  const [isOrigin, isDestination] = [hierarchy.isOrigin.slice(), hierarchy.isDestination.slice()];
  for (const { node } of pins) isOrigin[node] = isDestination[node] = 0;
  const rowShifts = new Float32Array(rows.node.length);
  if (hierarchy.method === "layered") {
    return {
      rows: arrange(rows, isOrigin, rowShifts),
      cells: arrange(cells, isDestination, rowShifts),
    };
  }
  const { rowOffsets, cellOffsets } = hierarchy;
  for (let row = 0; row < rowShifts.length; row++) {
    const above = rows.parent[row];
    if (above >= 0) rowShifts[row] = rowOffsets.arrive[row] - rowOffsets.depart[above];
  }
  return {
    rows: withBands(arrange(rows, isOrigin, rowShifts), {
      ...{ range: rowOffsets.range, rangeShift: Math.log2(LANES), parent: rows.parent },
    }),
    cells: withBands(arrange(cells, isDestination, cellOffsets.shift), {
      ...{ range: cellOffsets.range, rangeShift: 0, parent: cells.parent },
    }),
  };
}

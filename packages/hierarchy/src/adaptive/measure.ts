import { sharedArray } from "@hierx/graph";
import { defineJob, openSession } from "@hierx/parallel";
import {
  type Contraction,
  createLaneSearch,
  type LaneSearch,
  reverseContraction,
} from "@hierx/sweep/internal";
import type { Tree } from "../groups/tree.js";
import { type Settings, taskOptions } from "../settings.js";
import { LANES } from "../store/costs.js";

/** Only shares out the work: no result depends on it. */
const CELLS_PER_TASK = 16_384;
/**
 * Low places are the contraction's main roads, which are quick to search for. Without this lean
 * towards them the search is 14% longer, for 0.71%; at 0.4 it is 6% shorter, for 5% more entries.
 */
const MAIN_ROAD_PULL = 0.15;

export interface MeasuredTree extends Tree {
  /** Each cell's representative, as a node and as a place. */
  node: Int32Array;
  place: Int32Array;
  zoneCount: Int32Array;
  /** The sum of its zones' weights. */
  mass: Float32Array;
  /** Root mean square distance from the representative to the zones, by weight. */
  radius: Float32Array;
  /** No zone is farther from the representative than this, in either direction. */
  extent: Float32Array;
  /** By the searches that measured it. */
  nodesExplored: number;
}

interface Shared {
  tree: MeasuredTree;
  contraction: Contraction;
  weights?: Float32Array;
}

/** Gives a cell the most central of its children's representatives. Children are done first. */
function cellMeasurer({ tree, contraction, weights }: Shared, searches: LaneSearch[]) {
  const { end, node, place, zoneCount, mass, radius, extent } = tree;
  const squares = new Float64Array(LANES);
  const farthest = new Float64Array(LANES);
  const [outward, inward = outward] = searches;

  const tryWithin = (cell: number, sources: number[], bound: number): boolean => {
    for (const search of searches) search.start(sources, bound);
    squares.fill(0);
    farthest.fill(0);
    for (let child = cell + 1; child < end[cell]; child = end[child]) {
      const out = outward.find(place[child]);
      const back = inward === outward ? out : inward.find(place[child]);
      for (let lane = 0; lane < sources.length; lane++) {
        const there = outward.costs[out + lane];
        const home = inward.costs[back + lane];
        if (there > bound || home > bound) return false;
        const half = (there + home) / 2;
        squares[lane] += mass[child] * (half * half + radius[child] * radius[child]);
        farthest[lane] = Math.max(farthest[lane], Math.max(there, home) + extent[child]);
      }
    }
    return true;
  };

  return (cell: number): void => {
    if (tree.zone[cell] >= 0) {
      node[cell] = tree.zone[cell];
      place[cell] = contraction.nodeToPlace[node[cell]];
      zoneCount[cell] = 1;
      mass[cell] = weights ? weights[node[cell]] : 1;
      return;
    }
    const candidates: number[] = [];
    for (let child = cell + 1; child < end[cell]; child = end[child]) {
      zoneCount[cell] += zoneCount[child];
      mass[cell] += mass[child];
      candidates.push(child);
    }
    if (candidates.length > LANES) candidates.sort((a, b) => mass[b] - mass[a]).length = LANES;
    const sources = candidates.map((child) => place[child]);
    for (let bound = tree.scale[cell]; !tryWithin(cell, sources, bound); ) bound *= 2;
    let best = 0;
    const score = (lane: number): number => squares[lane] * (sources[lane] + 1) ** MAIN_ROAD_PULL;
    for (let lane = 1; lane < sources.length; lane++) if (score(lane) < score(best)) best = lane;
    node[cell] = node[candidates[best]];
    place[cell] = sources[best];
    radius[cell] = Math.sqrt(squares[best] / mass[cell]);
    extent[cell] = farthest[best];
  };
}

/** A task is a list of runs of cells, as first and end, each done backwards. */
const measureJob = defineJob<Shared, [number, number][], number>({
  name: "hierx.measureCells",
  module: import.meta.url,
  writes: ({ tree }) => [
    tree.node,
    tree.place,
    tree.zoneCount,
    tree.mass,
    tree.radius,
    tree.extent,
  ],
  start(shared) {
    const { contraction } = shared;
    const searches = [createLaneSearch(contraction)];
    if (contraction.up !== contraction.down) {
      searches.push(createLaneSearch(reverseContraction(contraction)));
    }
    const measure = cellMeasurer(shared, searches);
    const explored = (): number => searches.reduce((sum, search) => sum + search.explored, 0);
    return (runs) => {
      const before = explored();
      for (const [first, end] of runs)
        for (let cell = end - 1; cell >= first; cell--) measure(cell);
      return explored() - before;
    };
  },
});

export async function measureTree(
  outline: Tree,
  { contraction, weights }: Omit<Shared, "tree">,
  settings: Settings,
): Promise<MeasuredTree> {
  const { end } = outline;
  const tree: MeasuredTree = {
    ...outline,
    node: sharedArray(Int32Array, end.length),
    place: sharedArray(Int32Array, end.length),
    zoneCount: sharedArray(Int32Array, end.length),
    mass: sharedArray(Float32Array, end.length),
    radius: sharedArray(Float32Array, end.length),
    extent: sharedArray(Float32Array, end.length),
    nodesExplored: 0,
  };
  const subtrees: [number, number][] = [];
  const top: [number, number][] = [];
  for (let cell = 0; cell < end.length; ) {
    if (end[cell] - cell > CELLS_PER_TASK) {
      top.unshift([cell, ++cell]);
      continue;
    }
    const last = subtrees.at(-1);
    if (last?.[1] === cell && end[cell] - last[0] <= CELLS_PER_TASK) last[1] = end[cell];
    else subtrees.push([cell, end[cell]]);
    cell = end[cell];
  }
  const session = openSession(settings.scheduler, measureJob, { tree, contraction, weights });
  try {
    const tasks = subtrees.map((run) => [run]);
    const explored = await session.run(tasks, taskOptions(settings, "Measuring groups"));
    explored.push(...(await session.run([top], { signal: settings.signal })));
    return { ...tree, nodesExplored: explored.reduce((sum, count) => sum + count, 0) };
  } finally {
    session.close();
  }
}

import { sharedArray } from "@hierx/graph";
import { type Forest, LANES, type Layer } from "../store/costs.js";
import type { Level } from "./levels.js";

export interface Propagated extends Forest {
  layers: Omit<Layer, "entries">[];
}

/**
 * The paper's propagation, coarse to fine: gives every representative its group in the layer above.
 * Members of a group end up side by side, so the rows of a block are neighbours.
 */
export function propagate(levels: Level[], newToOld: Uint32Array): Propagated {
  const padded = (level: Level): number => Math.ceil(level.representatives.length / LANES) * LANES;
  const rowCount = levels.reduce((sum, level) => sum + padded(level), 0);
  const node = sharedArray(Int32Array, rowCount).fill(-1);
  const parent = sharedArray(Int32Array, rowCount).fill(-1);
  const layers: Propagated["layers"] = [];
  let firstRow = 0;
  let above: Uint32Array | undefined;
  for (const level of levels.toReversed()) {
    const { representatives, group, radius } = level;
    const position = new Uint32Array(representatives.length);
    const next = new Uint32Array((above?.length ?? 0) + 1);
    if (above) for (let i = 0; i < group.length; i++) next[above[group[i]] + 1]++;
    for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
    for (let i = 0; i < representatives.length; i++) {
      position[i] = next[above ? above[group[i]] : 0]++;
      node[firstRow + position[i]] = newToOld[representatives[i]];
      if (above) parent[firstRow + position[i]] = layers[0].firstRow + above[group[i]];
    }
    layers.unshift({ radius, representatives: representatives.length, firstRow });
    firstRow += padded(level);
    above = position;
  }
  return { node, parent, layers };
}

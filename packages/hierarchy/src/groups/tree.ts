import { sharedArray } from "@hierx/graph";
import type { Level } from "./levels.js";

/**
 * Cells in depth-first order. Those below `c` are `c + 1` up to `end[c]`, so its children are
 * `c + 1`, `end[c + 1]` and so on, and it is a zone when `end[c]` is `c + 1`.
 */
export interface Tree {
  /** For a zone its node; -1 for a larger cell. */
  zone: Int32Array;
  parent: Int32Array;
  end: Int32Array;
  /** The radius at which a cell's children were grouped. */
  scale: Float32Array;
}

/** Groups of one are skipped, so every cell that is not a zone has at least two children. */
export function treeOf(levels: Level[], newToOld: Uint32Array): Tree {
  const zones = levels[0].representatives;
  // First in order of creation: zones, then each cell after its children.
  const madeParent = new Int32Array(2 * zones.length).fill(-1);
  const madeScale = new Float32Array(2 * zones.length);
  let count = zones.length;
  let current = new Int32Array(count);
  for (let i = 0; i < count; i++) current[i] = i;
  for (let k = 1; k < levels.length; k++) {
    const { group } = levels[k - 1];
    const next = new Int32Array(levels[k].representatives.length).fill(-1);
    const firstOfLevel = count;
    for (let i = 0; i < group.length; i++) {
      const held = next[group[i]];
      if (held < 0) next[group[i]] = current[i];
      else if (held >= firstOfLevel) madeParent[current[i]] = held;
      else {
        madeScale[count] = levels[k].radius;
        madeParent[held] = madeParent[current[i]] = next[group[i]] = count++;
      }
    }
    current = next;
  }

  const size = new Int32Array(count).fill(1);
  for (let made = 0; made < count; made++) {
    if (madeParent[made] >= 0) size[madeParent[made]] += size[made];
  }
  const tree = {
    zone: sharedArray(Int32Array, count),
    parent: sharedArray(Int32Array, count),
    end: sharedArray(Int32Array, count),
    scale: sharedArray(Float32Array, count),
  };
  const position = new Int32Array(count);
  const nextFree = new Int32Array(count);
  for (let made = count - 1, nextRoot = 0; made >= 0; made--) {
    const above = madeParent[made];
    const cell = above < 0 ? nextRoot : nextFree[above];
    if (above < 0) nextRoot += size[made];
    else nextFree[above] += size[made];
    position[made] = cell;
    nextFree[made] = cell + 1;
    tree.zone[cell] = made < zones.length ? newToOld[zones[made]] : -1;
    tree.parent[cell] = above < 0 ? -1 : position[above];
    tree.end[cell] = cell + size[made];
    tree.scale[cell] = madeScale[made];
  }
  return tree;
}

export function rootsOf({ end }: Pick<Tree, "end">): number[] {
  const roots: number[] = [];
  for (let root = 0; root < end.length; root = end[root]) roots.push(root);
  return roots;
}

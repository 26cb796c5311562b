// Forests list only parents. Splitting goes down them.
import type { Forest } from "../store/costs.js";
import type { Tears } from "./tears.js";

type Children = (group: number) => number[];

/** Lists each group's children without an object per group. */
export function childLists(count: number, parentOf: (group: number) => number): Children {
  const firstChild = new Int32Array(count).fill(-1);
  const nextSibling = new Int32Array(count);
  for (let group = count - 1; group >= 0; group--) {
    if (parentOf(group) < 0) continue;
    nextSibling[group] = firstChild[parentOf(group)];
    firstChild[parentOf(group)] = group;
  }
  return (group) => {
    const children: number[] = [];
    for (let child = firstChild[group]; child >= 0; child = nextSibling[child])
      children.push(child);
    return children;
  };
}

/** A cell's children once the torn ones have moved. Reads only the subtrees that are asked for. */
export function childCells({ parent }: Forest, tears: Tears): Children {
  const adopted = new Map<number, number[]>();
  for (const [member, holder] of tears) {
    if (!adopted.get(holder)?.push(member)) adopted.set(holder, [member]);
  }
  const known = new Map<number, number[]>();
  return (cell) => {
    let children = known.get(cell);
    if (children) return children;
    children = adopted.get(cell) ?? [];
    for (let below = cell + 1; below < parent.length && parent[below] >= cell; below++) {
      if (parent[below] === cell && !tears.has(below)) children.push(below);
    }
    known.set(
      cell,
      children.sort((a, b) => a - b),
    );
    return children;
  };
}

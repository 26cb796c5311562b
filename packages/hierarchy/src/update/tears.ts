// A closure can leave a member of a group a long way round from the group's representative, whose
// costs then misstate it. Such a member is *torn* from its parent.
import { sharedCopy } from "@hierx/graph";
import type { NodeSearch } from "@hierx/sweep/internal";
import { type Forest, LANES } from "../store/costs.js";
import { costAcross, costOnward, type Plan, type Ranges } from "./plan.js";

/**
 * A member is torn from a group when the cost between their representatives passes this share of
 * the group's range. A build leaves it below a third for rows, and below three quarters for cells.
 */
const TORN_SHARE = { rows: 0.5, cells: 0.8 };

export interface TearsTask {
  kind: "tears";
  side: "rows" | "cells";
  /** The groups that were torn before. */
  known: Iterable<number>;
}

/** Each group that a long way round parts from its parent, with its new parent or -1. */
export type Tears = Map<number, number>;

/** The groups that are exposed, or whose parent is. */
function exposedMembers(parent: Int32Array, exposure: Uint8Array): Int32Array {
  const members = new Int32Array(parent.length);
  let count = 0;
  for (let group = 0; group < parent.length; group++) {
    const above = parent[group];
    if (above >= 0 && exposure[group] | exposure[above]) members[count++] = group;
  }
  return members.subarray(0, count);
}

/**
 * A torn cell moves up to the first cell that still holds it. A torn row becomes a root, since its
 * shift is measured against its own parent alone.
 */
export function findTears(
  plan: Plan,
  { blockRange, cellRange }: Ranges,
  search: NodeSearch,
  { side, known }: TearsTask,
): Tears {
  const { node, parent } = plan[side];
  const exposure = side === "rows" ? plan.rowExposure : plan.cellExposure;
  const { up, down } = plan.contraction;
  const [ranges, groupsPerRange] = side === "rows" ? [blockRange, LANES] : [cellRange, 1];
  const share = TORN_SHARE[side];
  const limitOf = (group: number): number => share * ranges[Math.floor(group / groupsPerRange)];

  // A member is safe if any path to or from its parent by way of the change is past the limit: its
  // own path was within the limit, and so is untouched.
  const candidates = new Set(known);
  for (const group of exposedMembers(parent, exposure)) {
    const [own, above] = [node[group], node[parent[group]]];
    if (own < 0 || own === above) continue;
    const limit = limitOf(parent[group]);
    const isSafe =
      costAcross(plan, own) + costOnward(plan, above) > limit &&
      costAcross(plan, above) + costOnward(plan, own) > limit;
    if (!isSafe) candidates.add(group);
  }

  const costBetween = (from: number, to: number, bound: number): number => {
    search.start([node[from]], bound);
    const at = search.find(node[to]);
    return Math.fround(search.costs[at]);
  };
  const isTorn = (member: number, group: number): boolean => {
    const dearerWay = (bound: number): number =>
      Math.max(
        costBetween(member, group, bound),
        up === down ? 0 : costBetween(group, member, bound),
      );
    // Nearly every member holds, and a short search shows it.
    if (dearerWay(limitOf(group)) <= limitOf(group)) return false;
    const cost = dearerWay(Infinity);
    // What is cut off altogether interacts exactly.
    return cost > limitOf(group) && cost < Infinity;
  };
  const tears: Tears = new Map();
  for (const member of Uint32Array.from(candidates).sort()) {
    if (!isTorn(member, parent[member])) continue;
    let holder = side === "rows" ? -1 : parent[parent[member]];
    while (holder >= 0 && isTorn(member, holder)) holder = parent[holder];
    tears.set(member, holder);
  }
  return tears;
}

export function withTears(forest: Forest, tears: Tears): Forest {
  if (tears.size === 0) return forest;
  const parent = sharedCopy(Int32Array, forest.parent);
  for (const [member, holder] of tears) parent[member] = holder;
  return { node: forest.node, parent };
}

/** For each group, the torn members that have moved past it. */
export function lostMembers({ parent }: Forest, tears: Tears): Map<number, number[]> {
  const lost = new Map<number, number[]>();
  for (const [member, holder] of tears) {
    for (let group = parent[member]; group !== holder; group = parent[group]) {
      if (!lost.get(group)?.push(member)) lost.set(group, [member]);
    }
  }
  return lost;
}

// Step 3 of an update. A representative that is cut off would cut off its whole group, so the group
// takes a *stand-in*: the representative of one of its children that is still connected.
import { sharedCopy } from "@hierx/graph";
import type { Hierarchy } from "../hierarchy.js";
import { nodeMask } from "../settings.js";
import type { Forest } from "../store/costs.js";

/** The stand-in of each group that needs one and has a child to take it from. */
function findStandIns(parent: Int32Array, chosen: Int32Array, isCutOff: Uint8Array) {
  const standIns = new Map<number, number>();
  const isLacking = new Uint8Array(chosen.length);
  for (let group = 0; group < chosen.length; group++) {
    if (chosen[group] >= 0 && isCutOff[chosen[group]]) isLacking[group] = 1;
  }
  // Children come after their parents, so a stand-in can be handed up several levels in one pass.
  for (let group = chosen.length - 1; group >= 0; group--) {
    if (parent[group] < 0 || !isLacking[parent[group]] || isLacking[group]) continue;
    standIns.set(parent[group], standIns.get(group) ?? chosen[group]);
    isLacking[parent[group]] = 0;
  }
  return standIns;
}

/** Starts from the representatives as first chosen, so that one which is back resumes its place. */
function represent(old: Forest, chosen: Int32Array, isCutOff?: Uint8Array) {
  const standIns = isCutOff
    ? findStandIns(old.parent, chosen, isCutOff)
    : new Map<number, number>();
  const node = standIns.size > 0 ? sharedCopy(Int32Array, chosen) : chosen;
  for (const [group, standIn] of standIns) node[group] = standIn;
  if (node === old.node) return { forest: old, fresh: [] };
  const fresh =
    old.node === chosen
      ? [...standIns.values()]
      : Array.from(node.filter((each, group) => each !== old.node[group]));
  return { forest: { node, parent: old.parent }, fresh };
}

/** The groups without tears, and the nodes that represent a group which they did not before. */
export function withStandIns(
  { stored, history, nodeCount }: Hierarchy,
  cutOff: Uint32Array,
): { rows: Forest; cells: Forest; newlyRepresenting: number[] } {
  const untorn = history.unsplit ?? stored;
  const isCutOff = cutOff.length > 0 ? nodeMask(cutOff, nodeCount, "node") : undefined;
  const rows = represent(untorn.rows, history.chosen.rows, isCutOff);
  const cells =
    stored.method === "layered" ? rows : represent(untorn.cells, history.chosen.cells, isCutOff);
  return {
    rows: rows.forest,
    cells: cells.forest,
    newlyRepresenting: [...rows.fresh, ...cells.fresh],
  };
}

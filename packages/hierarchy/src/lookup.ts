import { InputError } from "@hierx/graph";
import type { CostList, Hierarchy } from "./hierarchy.js";
import { checkNode } from "./settings.js";
import { chunkIndexOf, zonesOf } from "./store/blocks.js";
import { costAt } from "./store/codes.js";
import { type Forest, LANES } from "./store/costs.js";

const leafIndexes = new WeakMap<Forest, Int32Array>();

/** The group that is just this node, or -1. */
function leafOf(forest: Forest, node: number, nodeCount: number): number {
  let index = leafIndexes.get(forest);
  if (!index) {
    index = new Int32Array(nodeCount).fill(-1);
    const zones = zonesOf(forest);
    for (let leaf = 0; leaf < zones.length; leaf++) if (zones[leaf] >= 0) index[zones[leaf]] = leaf;
    leafIndexes.set(forest, index);
  }
  return index[node] ?? -1;
}

const listedCost = ({ nodes, costs }: CostList, node: number): number =>
  costs[nodes ? nodes.indexOf(node) : node] ?? Infinity;

function lookUp(hierarchy: Hierarchy, from: number, to: number): { cost: number; height: number } {
  const { nodeCount, stored } = hierarchy;
  const { rows, cells, chunks } = stored;
  checkNode(from, nodeCount, "origin");
  checkNode(to, nodeCount, "destination");
  if (!hierarchy.isOrigin[from] || !hierarchy.isDestination[to]) {
    throw new InputError(
      `The hierarchy has no cost from ${from} to ${to}: they are not its zones.`,
    );
  }
  for (const pin of hierarchy.zones.pins) {
    if (pin.node === from) return { cost: listedCost(pin.from, to), height: 0 };
    if (pin.node === to) return { cost: listedCost(pin.to, from), height: 0 };
  }
  const adaptive = stored.method === "adaptive" ? stored : undefined;
  const onward = new Map<number, number>();
  for (let cell = leafOf(cells, to, nodeCount); cell >= 0; cell = cells.parent[cell]) {
    onward.set(cell, adaptive?.cellOffsets.offset[cell] ?? 0);
  }
  for (
    let row = leafOf(rows, from, nodeCount), shifts = 0, height = 0;
    row >= 0;
    row = rows.parent[row], height++
  ) {
    const chunk = chunks[chunkIndexOf(chunks, Math.floor(row / LANES))];
    const block = Math.floor(row / LANES) - chunk.firstBlock;
    for (let column = chunk.blockStart[block]; column < chunk.blockStart[block + 1]; column++) {
      const extra = onward.get(chunk.cells[chunk.columns[column]]);
      if (extra === undefined) continue;
      const cost = costAt(chunk, column * LANES + (row % LANES));
      // A column that serves the zones of a torn row is infinite for their neighbours in the block.
      const isStored = adaptive ? cost < Infinity : !Number.isNaN(cost);
      if (isStored) return { cost: Math.max(0, shifts + cost + extra), height };
    }
    if (!adaptive) continue;
    shifts += adaptive.rowOffsets.arrive[row] - adaptive.rowOffsets.depart[rows.parent[row]];
  }
  return { cost: Infinity, height: -1 };
}

/**
 * The cost that stands for a pair: the one stored for its finest pair of groups, to which adaptive
 * adds how each node lies in its group. `Infinity` when `to` cannot be reached.
 */
export function lookupCost(hierarchy: Hierarchy, from: number, to: number): number {
  return lookUp(hierarchy, from, to).cost;
}

/** The layer of a layered hierarchy that supplies a pair's cost; -1 when `to` cannot be reached. */
export function lookupLayer(hierarchy: Hierarchy, from: number, to: number): number {
  if (hierarchy.method !== "layered") throw new InputError("An adaptive hierarchy has no layers.");
  const { cost, height } = lookUp(hierarchy, from, to);
  return cost < Infinity ? height : -1;
}

/** For each node, the node that represents it in a layer of a layered hierarchy; -1 off zones. */
export function layerGroups(hierarchy: Hierarchy, layer: number): Int32Array {
  const { stored, nodeCount } = hierarchy;
  if (stored.method !== "layered" || !stored.layers[layer]) {
    throw new InputError(`This ${hierarchy.method} hierarchy has no layer ${layer}.`);
  }
  const { rows, layers } = stored;
  const groups = new Int32Array(nodeCount).fill(-1);
  for (let i = 0; i < layers[0].representatives; i++) {
    let row = layers[0].firstRow + i;
    for (let k = 0; k < layer; k++) row = rows.parent[row];
    groups[rows.node[layers[0].firstRow + i]] = rows.node[row];
  }
  return groups;
}

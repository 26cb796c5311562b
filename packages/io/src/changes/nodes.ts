import type { Ids } from "@hierx/geodata";
import { integerId } from "@hierx/geodata/internal";
import type { Network } from "../network/network.js";
import { surfaceOf } from "../snap/surface.js";
import { beside } from "../snap/target-index.js";
import { type AddChange, type Change, type NodeId, type Position, refusal } from "./change.js";
import { withNodes } from "./extend.js";

/** Node numbers by the text of their ids. */
export type NodeNumbers = Map<string, number>;

function namedNodes(change: Change): NodeId[] {
  if (change.action === "node") return [change.id];
  const named = change.action === "activity" ? [change.node] : [change.from, change.to];
  return named.filter((id) => id !== undefined);
}

/** One pass over the ids, which for a scenario's few nodes is far quicker than indexing them all. */
export function findNodes(ids: Ids, changes: readonly Change[]): NodeNumbers {
  const wanted = new Set(changes.flatMap(namedNodes).map(String));
  const found: NodeNumbers = new Map();
  if (wanted.size === 0) return found;
  // A table of 16 bits of each wanted id turns nearly every other id away without hashing it.
  const maybe = new Uint8Array(1 << 16);
  if (ids instanceof Float64Array) {
    for (const id of wanted) maybe[integerId(id) & 0xffff] = 1;
    for (let node = 0; node < ids.length; node++) {
      if (maybe[ids[node] & 0xffff] && wanted.has(`${ids[node]}`)) found.set(`${ids[node]}`, node);
    }
    return found;
  }
  const tail = (id: string): number =>
    ((id.charCodeAt(id.length - 1) << 8) ^ id.charCodeAt(id.length - 2)) & 0xffff;
  for (const id of wanted) maybe[tail(id)] = 1;
  for (let node = 0; node < ids.length; node++) {
    if (maybe[tail(ids[node])] && wanted.has(ids[node])) found.set(ids[node], node);
  }
  return found;
}

export function nodeNumber(numbers: NodeNumbers, id: NodeId | undefined, change: Change): number {
  const node = numbers.get(String(id));
  if (node !== undefined) return node;
  const advice = change.action === "add" ? `, or make it with the action "node"` : "";
  throw refusal(change, `names node "${id}", which is not in the network; check the id${advice}`);
}

interface NewNode {
  change: Change;
  at?: Position;
  neighbours: Set<string>;
}

function newNodes(changes: readonly Change[], numbers: NodeNumbers): Map<string, NewNode> {
  const nodes = new Map<string, NewNode>();
  for (const change of changes) {
    if (change.action !== "node") continue;
    const id = String(change.id);
    if (numbers.has(id) || nodes.has(id)) {
      throw refusal(change, `makes node "${id}", which exists already; give it a new id`);
    }
    nodes.set(id, { change, at: change.at, neighbours: new Set() });
  }
  const links = changes.filter((c): c is AddChange => c.action === "add" && !c.line);
  for (const change of links) {
    const ends = [String(change.from), String(change.to)];
    ends.forEach((id, end) => {
      if (numbers.has(id)) return;
      const node = nodes.get(id) ?? { change, neighbours: new Set() };
      nodes.set(id, node);
      node.neighbours.add(ends[1 - end]);
    });
  }
  // An unknown id that leads nowhere is more likely a slip of the hand than a new dead end.
  for (const [id, { change, neighbours }] of nodes) {
    if (change.action === "add" && neighbours.size < 2) nodeNumber(numbers, id, change);
  }
  return nodes;
}

/** Puts each node that has no position amid its neighbours, working outwards from known ones. */
function position(network: Network, nodes: Map<string, NewNode>, numbers: NodeNumbers): void {
  const { coordinates } = network;
  if (!coordinates) return;
  const surface = surfaceOf(coordinates);
  const positionOf = (id: string): Position | undefined => {
    const node = numbers.get(id);
    return node === undefined ? nodes.get(id)?.at : [coordinates.x[node], coordinates.y[node]];
  };
  for (let waiting = [...nodes.values()].filter(({ at }) => !at); waiting.length > 0; ) {
    for (const node of waiting) {
      const around = [...node.neighbours].map(positionOf).filter((at) => at !== undefined);
      if (around.length === 0) continue;
      const x = around.reduce((sum, at) => sum + beside(surface, at[0], around[0][0]), 0);
      const y = around.reduce((sum, at) => sum + at[1], 0);
      node.at = [surface.across(x / around.length), y / around.length];
    }
    const left = waiting.filter(({ at }) => !at);
    if (left.length === waiting.length) {
      throw refusal(left[0].change, "makes a node with no position; give it one, or link it");
    }
    waiting = left;
  }
}

/** Appends the nodes that the changes make, and enters them in `numbers`. */
export function addNodes(
  network: Network,
  changes: readonly Change[],
  numbers: NodeNumbers,
): Network {
  const nodes = newNodes(changes, numbers);
  position(network, nodes, numbers);
  const ids = [...nodes.keys()];
  for (const [index, id] of ids.entries()) numbers.set(id, network.nodeCount + index);
  const [x, y] = [0, 1].map((axis) => [...nodes.values()].map(({ at }) => at?.[axis] ?? 0));
  return withNodes(network, { ids, x, y });
}

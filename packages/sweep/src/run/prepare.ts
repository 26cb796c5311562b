// The parts of a plan that the calling thread makes. The last of each is kept, since the next sweep
// on a router, such as the check of a result or a measure's next step, mostly needs the same.
import { type Graph, sharedArray } from "@hierx/graph";
import type { Layout } from "../layout/cluster.js";
import { type Descent, descentTo } from "../lists/descent.js";
import { gather } from "../lists/masks.js";
import { type Origins, orderOrigins } from "../lists/origins.js";
import type { List } from "../lists/shorten.js";
import type { Router } from "../router.js";

/** Two serve a measure, which goes to and fro between supply and demand. */
const KEPT = 2;

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Remembers what was made for a set of nodes, for as long as the arcs live. */
function remembered<Value>() {
  const known = new WeakMap<Graph, { mask: Uint8Array; value: Value }[]>();
  return (arcs: Graph, mask: Uint8Array, make: () => Value): Value => {
    const entries = known.get(arcs) ?? [];
    const entry = entries.find((each) => areEqual(each.mask, mask)) ?? { mask, value: make() };
    known.set(arcs, [entry, ...entries.filter((each) => each !== entry)].slice(0, KEPT));
    return entry.value;
  };
}

const descents = remembered<{ descent: Descent; nodes: Uint32Array }>();
const foldedOrigins = remembered<Origins>();

function inLayoutOrder({ positionToNode }: Layout, mask: Uint8Array): Uint32Array {
  const nodes = new Uint32Array(mask.length + 1);
  let count = 0;
  for (let at = 0; at < positionToNode.length; at++) {
    nodes[count] = positionToNode[at];
    count += mask[positionToNode[at]];
  }
  return nodes.subarray(0, count);
}

function inverseOf(order: Uint32Array): Uint32Array {
  const inverse = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) inverse[order[i]] = i;
  return inverse;
}

/** The way down to the nodes of a mask, with the given values, which are 0 off it, as its loads. */
export function listTo(
  { contraction, layout }: Router,
  isTarget: Uint8Array,
  columns: readonly { values: ArrayLike<number>; factor: number }[],
): List {
  const { descent, nodes } = descents(contraction.down, isTarget, () => {
    const { nodeToPlace } = contraction;
    const targets = inLayoutOrder(layout, isTarget);
    gather(nodeToPlace, targets, targets);
    const descent = descentTo(contraction, targets);
    const nodes = new Uint32Array(descent.count);
    gather(inverseOf(nodeToPlace), new Uint32Array(descent.rungs), nodes);
    return { descent, nodes };
  });
  const loads = sharedArray(Float64Array, descent.count * columns.length);
  for (const [k, { values, factor }] of columns.entries()) {
    for (let record = 0, at = k; record < nodes.length; record++, at += columns.length) {
      loads[at] = values[nodes[record]] * factor;
    }
  }
  return { descent, columns: columns.length, width: 1, loads };
}

export function originsToFold(router: Router, isOrigin: Uint8Array): Origins {
  return foldedOrigins(router.contraction.down, isOrigin, () =>
    orderOrigins(router, isOrigin, { inTiles: true, graph: router.graph }),
  );
}

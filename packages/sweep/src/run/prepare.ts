// The parts of a plan that the calling thread makes. The last of each is kept, since the next sweep
// on a router, such as the check of a result or a measure's next step, mostly needs the same.
import { type Graph, sharedArray } from "@hierx/graph";
import { type Descent, descentTo } from "../lists/descent.js";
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

const descents = remembered<Descent>();
const foldedOrigins = remembered<Origins>();

/** The way down to the nodes of a mask, with the given values of each node as its loads. */
export function listTo(
  { contraction, layout }: Router,
  isTarget: Uint8Array,
  columns: readonly { values: ArrayLike<number>; factor: number }[],
): List {
  const { nodeToPlace } = contraction;
  const { positionToNode } = layout;
  const descent = descents(contraction.down, isTarget, () => {
    const places = new Uint32Array(isTarget.length);
    let count = 0;
    for (let at = 0; at < positionToNode.length; at++) {
      if (isTarget[positionToNode[at]]) places[count++] = nodeToPlace[positionToNode[at]];
    }
    return descentTo(contraction, places.subarray(0, count));
  });
  const recordOf = new Uint32Array(isTarget.length);
  for (let record = 0; record < descent.count; record++) recordOf[descent.rungs[record]] = record;
  const loads = sharedArray(Float64Array, descent.count * columns.length);
  for (const [k, { values, factor }] of columns.entries()) {
    for (let node = 0; node < isTarget.length; node++) {
      if (!isTarget[node]) continue;
      loads[recordOf[nodeToPlace[node]] * columns.length + k] = values[node] * factor;
    }
  }
  return { descent, columns: columns.length, width: 1, loads };
}

export function originsToFold(router: Router, isOrigin: Uint8Array): Origins {
  return foldedOrigins(router.contraction.down, isOrigin, () =>
    orderOrigins(router, isOrigin, { inTiles: true, graph: router.graph }),
  );
}

export function countOf(mask: Uint8Array): number {
  let count = 0;
  for (let node = 0; node < mask.length; node++) count += mask[node];
  return count;
}

/** The nodes of a mask, and for each node 1 more than its index among them. */
export function indexed(mask: Uint8Array): { nodes: Uint32Array; indices: Uint32Array } {
  const nodes = new Uint32Array(countOf(mask));
  const indices = new Uint32Array(mask.length);
  for (let node = 0, count = 0; node < mask.length; node++) {
    if (!mask[node]) continue;
    nodes[count] = node;
    indices[node] = ++count;
  }
  return { nodes, indices };
}

// A mask has a 1 or a 0 for each node.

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

export function nodesWithMass(
  columns: readonly ArrayLike<number>[],
  nodeCount: number,
): Uint8Array {
  const mask = new Uint8Array(nodeCount);
  for (const column of columns) {
    for (let node = 0; node < nodeCount; node++) mask[node] |= +(column[node] !== 0);
  }
  return mask;
}

/** In a loop of its own, the processor overlaps these scattered reads. */
export function gather(values: Uint32Array, indices: Uint32Array, to: Uint32Array): void {
  for (let i = 0; i < indices.length; i++) to[i] = values[indices[i]];
}

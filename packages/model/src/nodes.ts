/** The nodes at which any of the columns is not 0, in rising order. */
export function nodesWithAny(columns: readonly Float64Array[]): Uint32Array {
  const nodes = new Uint32Array(columns[0]?.length ?? 0);
  let count = 0;
  for (let node = 0; node < nodes.length; node++) {
    for (const values of columns) {
      // An empty cell is NaN, and counts as 0.
      if (!values[node]) continue;
      nodes[count++] = node;
      break;
    }
  }
  return nodes.slice(0, count);
}

export function sortedNodes(nodes: Iterable<number>): Uint32Array {
  return Uint32Array.from(new Set(nodes)).sort();
}

export function maskOf(nodes: Uint32Array, nodeCount: number): Uint8Array {
  const mask = new Uint8Array(nodeCount);
  for (const node of nodes) mask[node] = 1;
  return mask;
}

/** A copy that has `elsewhere` at every node but `nodes`; the values themselves for no list. */
export function onlyAt(values: Float64Array, nodes?: Uint32Array, elsewhere = 0): Float64Array {
  if (!nodes) return values;
  const kept = new Float64Array(values.length).fill(elsewhere);
  for (const node of nodes) kept[node] = values[node];
  return kept;
}

/** With 0 for the nodes that a scenario added. */
export function padded(values: Float64Array, nodeCount: number): Float64Array {
  if (values.length === nodeCount) return values;
  const longer = new Float64Array(nodeCount);
  longer.set(values);
  return longer;
}

export function total(values: Float64Array): number {
  let sum = 0;
  for (let node = 0; node < values.length; node++) sum += values[node] || 0;
  return sum;
}

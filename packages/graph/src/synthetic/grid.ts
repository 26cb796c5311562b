import { checkCount, checkLength, type SyntheticNetwork } from "./network.js";

export interface GridOptions {
  /** Nodes along each side. */
  side: number;
  /** Length and cost of every edge. Default 1,000. */
  spacing?: number;
}

/** The paper's square lattice: nodes numbered row by row, each joined to its four neighbours. */
export function gridNetwork({ side, spacing = 1000 }: GridOptions): SyntheticNetwork {
  checkCount("A grid's side", side);
  checkLength("A grid's spacing", spacing);
  const nodeCount = side * side;
  const x = new Float64Array(nodeCount);
  const y = new Float64Array(nodeCount);
  const from = new Uint32Array(2 * side * (side - 1));
  const to = new Uint32Array(from.length);
  let edge = 0;
  const join = (a: number, b: number): void => {
    from[edge] = a;
    to[edge++] = b;
  };
  for (let row = 0, node = 0; row < side; row++) {
    for (let column = 0; column < side; column++, node++) {
      x[node] = column * spacing;
      y[node] = row * spacing;
      if (column + 1 < side) join(node, node + 1);
      if (row + 1 < side) join(node, node + side);
    }
  }
  return { nodeCount, from, to, cost: new Float64Array(from.length).fill(spacing), x, y };
}

import { InputError } from "@hierx/graph";
import { checkNode } from "@hierx/hierarchy/internal";

export function checkLength(x: ArrayLike<number>, nodeCount: number): void {
  if (x?.length === nodeCount) return;
  throw new InputError(
    `A vector needs one value for each of ${nodeCount} nodes, but has ${x?.length}.`,
  );
}

export function checkValues(x: ArrayLike<number>): void {
  for (let node = 0; node < x.length; node++) {
    if (Number.isFinite(x[node])) continue;
    throw new InputError(`The value at node ${node} is ${x[node]}, but must be a finite number.`);
  }
}

export function unitVector(node: number, nodeCount: number): Float64Array {
  checkNode(node, nodeCount, "origin");
  const vector = new Float64Array(nodeCount);
  vector[node] = 1;
  return vector;
}

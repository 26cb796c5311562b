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

function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (
    a.buffer === b.buffer &&
    a.byteOffset < b.byteOffset + b.byteLength &&
    b.byteOffset < a.byteOffset + a.byteLength
  );
}

export function checkResults(
  results: readonly Float64Array[],
  xs: readonly ArrayLike<number>[],
  nodeCount: number,
): void {
  const fits = (result: unknown): boolean =>
    result instanceof Float64Array && result.length === nodeCount;
  if (results.length !== xs.length || !results.every(fits)) {
    throw new InputError(`Each vector needs a Float64Array of ${nodeCount} values for its result.`);
  }
  for (const [index, result] of results.entries()) {
    const others = [...xs, ...results.slice(0, index)];
    if (others.some((other) => ArrayBuffer.isView(other) && overlap(other, result))) {
      throw new InputError(`Result ${index} shares memory with a vector or with another result.`);
    }
  }
}

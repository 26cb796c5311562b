import { InputError } from "../errors.js";
import type { EdgeList } from "../graph.js";

/** An undirected network on the plane, in metres. Pass it to `createGraph` as it is. */
export interface SyntheticNetwork extends EdgeList {
  from: Uint32Array;
  to: Uint32Array;
  cost: Float64Array;
  x: Float64Array;
  y: Float64Array;
}

export function checkCount(name: string, value: number): void {
  if (!Number.isInteger(value) || value < 1) {
    throw new InputError(`${name} must be a whole number of 1 or more, but is ${value}.`);
  }
}

export function checkLength(name: string, value: number): void {
  if (!Number.isFinite(value) || value <= 0) {
    throw new InputError(`${name} must be a finite length above 0, but is ${value}.`);
  }
}

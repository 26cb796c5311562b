import { InputError } from "@hierx/graph";
import { type Decay, decayFunction, type LinearOperator } from "@hierx/operator";
import type { Row } from "./cost-rows.js";

function weighRow({ nodes, values: costs }: Row, f: (cost: number) => number): Row {
  const values = new Float64Array(costs.length);
  for (let i = 0; i < costs.length; i++) {
    if (costs[i] === Infinity) continue;
    values[i] = f(costs[i]);
    if (!Number.isFinite(values[i])) {
      throw new InputError(`The decay is ${values[i]} at cost ${costs[i]}, but must be finite.`);
    }
  }
  return { nodes, values };
}

export function weighRows(rows: Row[], decay: Decay): Row[] {
  const f = decayFunction(decay);
  return rows.map((row) => weighRow(row, f));
}

function dot({ nodes, values }: Row, x: Float64Array): number {
  let sum = 0;
  if (nodes) for (let i = 0; i < values.length; i++) sum += values[i] * x[nodes[i]];
  else for (let i = 0; i < values.length; i++) sum += values[i] * x[i];
  return sum;
}

function addRow(sum: Float64Array, { nodes, values }: Row, factor: number): void {
  if (nodes) for (let i = 0; i < values.length; i++) sum[nodes[i]] += factor * values[i];
  else for (let i = 0; i < values.length; i++) sum[i] += factor * values[i];
}

/** One value per row. */
export const multiply = (rows: Row[], x: Float64Array): Float64Array =>
  Float64Array.from(rows, (row) => dot(row, x));

/** The rows summed, each with its factor. */
export function combine(rows: Row[], factors: Float64Array, nodeCount: number): Float64Array {
  const sum = new Float64Array(nodeCount);
  for (const [index, row] of rows.entries()) {
    if (factors[index] !== 0) addRow(sum, row, factors[index]);
  }
  return sum;
}

type Products = Record<"apply" | "applyTransposed", (x: Float64Array) => Float64Array>;

/** The operator interface around two plain products. */
export function operatorOf(
  nodeCount: number,
  given: Products & Pick<LinearOperator, "noise">,
): LinearOperator {
  let products: Products | undefined = given;
  const run = (name: keyof Products, x: ArrayLike<number>, signal?: AbortSignal) => {
    signal?.throwIfAborted();
    if (!products) throw new Error("This operator has been disposed.");
    if (x.length !== nodeCount) {
      throw new InputError(`A vector has ${x.length} values for ${nodeCount} nodes.`);
    }
    return products[name](x instanceof Float64Array ? x : new Float64Array(x));
  };
  return {
    nodeCount,
    noise: given.noise,
    apply: async (x, options) => run("apply", x, options?.signal),
    applyTransposed: async (x, options) => run("applyTransposed", x, options?.signal),
    applyMany: async (xs, options) => xs.map((x) => run("apply", x, options?.signal)),
    row: async (origin, options) => {
      const unit = new Float64Array(nodeCount);
      if (unit[origin] === undefined) {
        throw new InputError(`There is no node ${origin} in a graph of ${nodeCount} nodes.`);
      }
      unit[origin] = 1;
      return run("applyTransposed", unit, options?.signal);
    },
    dispose: () => {
      products = undefined;
    },
  };
}

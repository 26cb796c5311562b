// The two baselines that store exact rows of the matrix: all of each row, or its near part.
import { type Graph, InputError } from "@hierx/graph";
import { nodeList, valuesAt } from "../sampled/sample.js";
import type { Baseline, BaselineOptions } from "./baseline.js";
import { searchRows } from "./cost-rows.js";
import { estimateDiameter } from "./diameter.js";
import { combine, multiply, operatorOf, weighRows } from "./row-matrix.js";

export interface DenseOptions extends BaselineOptions {
  /** The rows to store. Default: all. */
  origins?: ArrayLike<number>;
}

/** Give one of `radius` and `shareOfDiameter`. A pair exactly that far apart is kept. */
export interface CutoffOptions extends DenseOptions {
  radius?: number;
  shareOfDiameter?: number;
}

async function storeRows(graph: Graph, options: CutoffOptions): Promise<Baseline> {
  const { nodeCount } = graph;
  const origins = nodeList(nodeCount, options.origins);
  const { rows: costs, ...counts } = await searchRows(graph, origins, options);
  return {
    ...counts,
    async operator(decay) {
      const rows = weighRows(costs, decay);
      return operatorOf(nodeCount, {
        apply(x) {
          const field = new Float64Array(nodeCount);
          for (const [row, value] of multiply(rows, x).entries()) field[origins[row]] = value;
          return field;
        },
        applyTransposed: (x) => combine(rows, valuesAt(x, origins), nodeCount),
        noise: 0,
      });
    },
  };
}

/** The whole matrix: exact, and quadratic in time and memory. */
export function buildDense(graph: Graph, options: DenseOptions = {}): Promise<Baseline> {
  return storeRows(graph, { ...options, radius: undefined });
}

/** Exact within a radius, and 0 beyond it. */
export async function buildCutoff(graph: Graph, options: CutoffOptions): Promise<Baseline> {
  const { radius, shareOfDiameter } = options;
  const given = radius ?? shareOfDiameter ?? Number.NaN;
  if (!(given >= 0) || (radius !== undefined && shareOfDiameter !== undefined)) {
    throw new InputError("A cutoff needs either a radius or a share of the diameter, 0 or more.");
  }
  return storeRows(graph, { ...options, radius: radius ?? given * estimateDiameter(graph) });
}

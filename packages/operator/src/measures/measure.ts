import type { RunOptions } from "@hierx/graph";
import type { LinearOperator } from "../linear-operator.js";

export const measureNames = [
  "gravity",
  "2sfca",
  "3sfca",
  "bfca",
  "availability",
  "singly",
  "doubly",
] as const;

export type MeasureName = (typeof measureNames)[number];

export interface MeasureOptions extends RunOptions {
  measure: MeasureName;
  /** Per node: jobs, beds, places. A node with any is a facility. */
  supply: ArrayLike<number>;
  /** Per node: the people who compete for the supply. Every measure but `gravity` needs it. */
  demand?: ArrayLike<number>;
  /** `3sfca`: the same operator with the decay squared. */
  squaredOperator?: LinearOperator;
  /**
   * `doubly`: a rougher operator with far quicker products, such as a stored one. It does the many
   * iterations, and a few products of the measure's own operator correct them.
   */
  sketch?: LinearOperator;
  /** `availability`: the power of demand. Default 1. */
  demandExponent?: number;
  /** `doubly`: scale supply to the total of demand. Without it, unequal totals are refused. */
  rescale?: boolean;
  /** `doubly`: the relative error allowed in each node's total, 1e-6 or more. Default 1e-4. */
  tolerance?: number;
  /** `doubly`: default 1,000. */
  maxIterations?: number;
}

export interface Convergence {
  converged: boolean;
  iterations: number;
  /** The largest relative error in a destination's total. Origins' totals are met. */
  error: number;
  /** The share of all trips that would have to end elsewhere to meet every total. */
  misplaced: number;
}

export interface MeasureResult {
  /** One per node. */
  values: Float64Array;
  /** `F` is the operator, `P` demand, `S` supply and `'` the transpose. */
  formula: string;
  /** Further results per node. */
  extras: { name: string; values: Float64Array }[];
  convergence?: Convergence;
  warnings: string[];
}

/** Checked input, and the list that a measure adds its warnings to. */
export interface Market {
  operator: LinearOperator;
  demand: Float64Array;
  supply: Float64Array;
  run: RunOptions;
  warnings: string[];
}

/** A measure's last sum, which exact sweeps from a few origins can check. */
export interface Basis {
  activity: Float64Array;
  sums: Float64Array;
  /** On the decay. Default 1. */
  exponent?: number;
  /** The measure's value from the sum at a node. Default: the sum. */
  finish?: (sum: number, node: number) => number;
  /** Whether the activity is the supply itself, so that the value rests on no other sum. */
  isWhole: boolean;
}

export type Outcome = Omit<MeasureResult, "warnings"> & { basis: Basis };

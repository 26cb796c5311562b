import type { RunOptions } from "@hierx/graph";

/**
 * The matrix `F[i][j] = f(cost from i to j)`, exact or approximate. Vectors have one value per node
 * of the graph. Rows of nodes that are not origins, and columns of nodes that are not destinations,
 * are zero.
 */
export interface LinearOperator {
  readonly nodeCount: number;
  /** Results below this share of the largest may be rounding noise around 0. Default 1e-6. */
  readonly noise?: number;
  /** Set where it is linear, and its transpose the adjoint, only to within its error. */
  readonly isFolded?: boolean;
  /** `F x`: what each origin can reach. */
  apply(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array>;
  /** `F' x`, the adjoint of `apply`: what can reach each destination. */
  applyTransposed(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array>;
  /** `F x` for several vectors, which may be cheaper than one at a time. */
  applyMany(xs: readonly ArrayLike<number>[], options?: RunOptions): Promise<Float64Array[]>;
  /** The weight of every destination as seen from one origin. */
  row(origin: number, options?: RunOptions): Promise<Float64Array>;
  /** Frees its memory for the next operator. It cannot be used afterwards. */
  dispose(): void;
}

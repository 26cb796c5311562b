// The Moore-Penrose inverse by a complete orthogonal decomposition. It needs neither symmetry nor
// definiteness, and takes a tenth of the work of an SVD, which matters at 2,000 landmarks.

export interface Solver {
  solve(b: Float64Array): Float64Array;
  solveTransposed(b: Float64Array): Float64Array;
}

function dotFrom(start: number, a: Float64Array, b: Float64Array): number {
  // Two sums, so that each addition need not wait for the one before.
  let [even, odd, i] = [0, 0, start];
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < a.length ? a[i] * b[i] : 0);
}

/** Applies `I - v v'` to `x` from `start` on, and returns the squared length of `x` after `start`. */
function reflect(start: number, v: Float64Array, x: Float64Array): number {
  const along = dotFrom(start, v, x);
  x[start] -= along * v[start];
  let rest = 0;
  for (let i = start + 1; i < x.length; i++) {
    const value = x[i] - along * v[i];
    x[i] = value;
    rest += value * value;
  }
  return rest;
}

/**
 * Householder's `A P = Q R` with column pivoting, in place. Column k ends up holding R above the
 * diagonal and its reflector from the diagonal down. It stops where the rest is below `tolerance`.
 */
class PivotedQr implements Solver {
  readonly diagonal: number[] = [];
  private readonly order: number[];
  private readonly height: number;

  constructor(
    private readonly columns: Float64Array[],
    tolerance: number,
  ) {
    const order = [...columns.keys()];
    this.order = order;
    this.height = columns[0]?.length ?? 0;
    const rest = columns.map((column) => dotFrom(0, column, column));
    const negligible = tolerance ** 2 * rest.reduce((a, b) => Math.max(a, b), 0);
    for (let k = 0; k < columns.length; k++) {
      let pivot = k;
      for (let j = k; j < columns.length; j++) if (rest[order[j]] > rest[order[pivot]]) pivot = j;
      [order[k], order[pivot]] = [order[pivot], order[k]];
      if (rest[order[k]] <= negligible) break;
      const v = columns[order[k]];
      const length = Math.sqrt(rest[order[k]]) * (v[k] > 0 ? -1 : 1);
      v[k] -= length;
      const scale = 1 / Math.sqrt(-length * v[k]);
      for (let i = k; i < v.length; i++) v[i] *= scale;
      this.diagonal.push(length);
      for (const later of order.slice(k + 1)) rest[later] = reflect(k, v, columns[later]);
    }
  }

  /** `Q' b`, cut to the rank. */
  project(b: Float64Array): Float64Array {
    const y = b.slice();
    for (const k of this.diagonal.keys()) reflect(k, this.columns[this.order[k]], y);
    return y.slice(0, this.diagonal.length);
  }

  /** `Q y`. */
  lift(y: Float64Array): Float64Array {
    const x = new Float64Array(this.height);
    x.set(y);
    for (let k = y.length - 1; k >= 0; k--) reflect(k, this.columns[this.order[k]], x);
    return x;
  }

  /** The rows of `R P'`. */
  rows(): Float64Array[] {
    return this.diagonal.map((value, k) => {
      const row = new Float64Array(this.columns.length);
      for (const later of this.order.slice(k + 1)) row[later] = this.columns[later][k];
      row[this.order[k]] = value;
      return row;
    });
  }

  /** Least squares; the columns must be independent. */
  solve(b: Float64Array): Float64Array {
    const y = this.project(b);
    const x = new Float64Array(y.length);
    for (let k = y.length - 1; k >= 0; k--) {
      const column = this.columns[this.order[k]];
      const value = y[k] / this.diagonal[k];
      x[this.order[k]] = value;
      for (let i = 0; i < k; i++) y[i] -= value * column[i];
    }
    return x;
  }

  /** The shortest `x` with `A' x = b`; the columns must be independent. */
  solveTransposed(b: Float64Array): Float64Array {
    const y = new Float64Array(this.diagonal.length);
    for (const [k, value] of this.diagonal.entries()) {
      const known = dotFrom(0, y.subarray(0, k), this.columns[this.order[k]]);
      y[k] = (b[this.order[k]] - known) / value;
    }
    return this.lift(y);
  }
}

/** Of a square matrix given by its columns, which it overwrites. */
export function pseudoInverse(columns: Float64Array[]): Solver {
  const outer = new PivotedQr(columns, 8 * columns.length * Number.EPSILON);
  if (outer.diagonal.length === columns.length) return outer;
  if (outer.diagonal.length === 0) return { solve: zero, solveTransposed: zero };
  // A = Q M, where M has independent rows, so the inverse is M's after Q'.
  const inner = new PivotedQr(outer.rows(), 0);
  return {
    solve: (b) => inner.solveTransposed(outer.project(b)),
    solveTransposed: (b) => outer.lift(inner.solve(b)),
  };
}

const zero = (b: Float64Array): Float64Array => new Float64Array(b.length);

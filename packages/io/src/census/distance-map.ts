/** Squared distances along one line, by the lower envelope of parabolas (Felzenszwalb, 2012). */
function sweep(
  squared: Float64Array,
  start: number,
  stride: number,
  count: number,
  scratch: Float64Array[],
): void {
  const [apex, height, from] = scratch;
  let top = -1;
  for (let i = 0; i < count; i++) {
    const value = squared[start + i * stride];
    if (value === Infinity) continue;
    let meets = -Infinity;
    for (; top >= 0; top--) {
      meets = (value + i * i - height[top] - apex[top] ** 2) / (2 * (i - apex[top]));
      if (meets > from[top]) break;
    }
    apex[++top] = i;
    height[top] = value;
    from[top] = top > 0 ? meets : -Infinity;
  }
  for (let i = 0, at = 0; i < count && top >= 0; i++) {
    while (at < top && from[at + 1] < i) at++;
    squared[start + i * stride] = height[at] + (i - apex[at]) ** 2;
  }
}

/** For each cell of a grid, stored by rows, how many cells away the nearest marked one is. */
export function distanceMap(
  columns: number,
  rows: number,
  isMarked: (cell: number) => boolean,
): Float64Array {
  const squared = new Float64Array(columns * rows);
  for (let cell = 0; cell < squared.length; cell++) squared[cell] = isMarked(cell) ? 0 : Infinity;
  const scratch = [0, 0, 0].map(() => new Float64Array(Math.max(columns, rows)));
  for (let row = 0; row < rows; row++) sweep(squared, row * columns, 1, columns, scratch);
  for (let column = 0; column < columns; column++) sweep(squared, column, columns, rows, scratch);
  for (let cell = 0; cell < squared.length; cell++) squared[cell] = Math.sqrt(squared[cell]);
  return squared;
}

/** Sums over any rectangle of a grid, each in constant time. */
export class RectangleSums {
  private readonly sums: Float64Array;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
    valueAt: (cell: number) => number,
  ) {
    this.sums = new Float64Array((columns + 1) * (rows + 1));
    for (let row = 0; row < rows; row++) {
      let inRow = 0;
      for (let column = 0; column < columns; column++) {
        inRow += valueAt(row * columns + column);
        const below = row * (columns + 1) + column + 1;
        this.sums[below + columns + 1] = this.sums[below] + inRow;
      }
    }
  }

  /** First and last column and row, which may lie off the grid. */
  over([left, bottom, right, top]: readonly number[]): number {
    const { columns, rows, sums } = this;
    const before = (column: number, row: number): number =>
      sums[
        Math.max(0, Math.min(rows, row)) * (columns + 1) + Math.max(0, Math.min(columns, column))
      ];
    return (
      before(right + 1, top + 1) -
      before(left, top + 1) -
      before(right + 1, bottom) +
      before(left, bottom)
    );
  }
}

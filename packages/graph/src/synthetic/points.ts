const keyOf = (column: number, row: number): number => column * 2 ** 26 + row;

/** A growing set of points, bucketed in square cells for searches of about a cell's size. */
export class PointSet {
  readonly x: number[] = [];
  readonly y: number[] = [];
  private readonly cells = new Map<number, number[]>();

  constructor(private readonly cellSize: number) {}

  get count(): number {
    return this.x.length;
  }

  add(x: number, y: number): number {
    const key = keyOf(this.cellOf(x), this.cellOf(y));
    const cell = this.cells.get(key) ?? [];
    this.cells.set(key, cell);
    cell.push(this.count);
    this.y.push(y);
    return this.x.push(x) - 1;
  }

  distance(a: number, b: number): number {
    return this.distanceTo(a, this.x[b], this.y[b]);
  }

  /** The points at most `radius` from a place. */
  within(x: number, y: number, radius: number): number[] {
    const found: number[] = [];
    for (let column = this.cellOf(x - radius); column <= this.cellOf(x + radius); column++) {
      for (let row = this.cellOf(y - radius); row <= this.cellOf(y + radius); row++) {
        for (const point of this.cells.get(keyOf(column, row)) ?? []) {
          if (this.distanceTo(point, x, y) <= radius) found.push(point);
        }
      }
    }
    return found;
  }

  /** The nearest point at most `radius` from a place, or -1. */
  nearest(x: number, y: number, radius: number): number {
    let best = -1;
    for (const point of this.within(x, y, radius)) {
      if (best < 0 || this.distanceTo(point, x, y) < this.distanceTo(best, x, y)) best = point;
    }
    return best;
  }

  private distanceTo(point: number, x: number, y: number): number {
    return Math.sqrt((this.x[point] - x) ** 2 + (this.y[point] - y) ** 2);
  }

  private cellOf(position: number): number {
    return Math.floor(position / this.cellSize);
  }
}

/** Which points are joined by the edges so far. */
export class Parts {
  count: number;
  private readonly link: Int32Array;

  constructor(pointCount: number) {
    this.count = pointCount;
    this.link = Int32Array.from({ length: pointCount }, (_, point) => point);
  }

  of(point: number): number {
    const { link } = this;
    let root = point;
    while (link[root] !== root) {
      link[root] = link[link[root]];
      root = link[root];
    }
    return root;
  }

  /** False when the two were joined already. */
  join(a: number, b: number): boolean {
    const [first, second] = [this.of(a), this.of(b)];
    if (first === second) return false;
    this.link[Math.max(first, second)] = Math.min(first, second);
    this.count--;
    return true;
  }

  largest(): number {
    const sizes = new Int32Array(this.link.length);
    let best = 0;
    for (let point = 0; point < sizes.length; point++) {
      const part = this.of(point);
      if (++sizes[part] > sizes[best]) best = part;
    }
    return best;
  }
}

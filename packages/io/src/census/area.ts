import type { Surface } from "../snap/surface.js";
import { beside } from "../snap/target-index.js";

/** The corners of an outline or a hole. The last need not repeat the first. */
export interface Ring {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export interface Samples {
  x: number[];
  y: number[];
  /** The part of the area that each stands for; they sum to 1. */
  share: number[];
}

/** Each side as four numbers: x and y of one end, then of the other. */
function sidesOf(rings: readonly Ring[], moved: (x: number) => number): Float64Array {
  const sides = new Float64Array(4 * rings.reduce((sum, ring) => sum + ring.x.length, 0));
  let at = 0;
  for (const { x, y } of rings) {
    for (let i = 0; i < x.length; i++) {
      const next = (i + 1) % x.length;
      sides[at++] = moved(x[i]);
      sides[at++] = y[i];
      sides[at++] = moved(x[next]);
      sides[at++] = y[next];
    }
  }
  return sides;
}

function boxOf(sides: Float64Array): number[] {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < sides.length; at += 4) {
    for (let axis = 0; axis < 2; axis++) {
      box[axis] = Math.min(box[axis], sides[at + axis]);
      box[axis + 2] = Math.max(box[axis + 2], sides[at + axis]);
    }
  }
  return box;
}

/** Polygons with their holes: a point is inside when a ray from it crosses the rings oddly often. */
export class Area {
  /** West, south, east and north. Across the antimeridian it sticks out past 180 degrees. */
  readonly box: number[];
  private readonly sides: Float64Array;
  /** The sides that reach into each horizontal band, so that a test reads few of them. */
  private readonly bands: number[][];

  constructor(
    rings: readonly Ring[],
    private readonly surface: Surface,
  ) {
    this.sides = sidesOf(rings, (x) => x);
    this.box = boxOf(this.sides);
    if (surface.turns.length > 1 && this.box[2] - this.box[0] > 180) {
      const sides = sidesOf(rings, (x) => beside(surface, x, this.box[2]));
      const box = boxOf(sides);
      if (box[2] > box[0] && box[2] - box[0] < 180) [this.sides, this.box] = [sides, box];
    }
    const { sides } = this;
    this.bands = Array.from({ length: Math.min(512, Math.ceil(sides.length / 32)) }, () => []);
    for (let at = 0; at < sides.length; at += 4) {
      const last = this.bandAt(Math.max(sides[at + 1], sides[at + 3]));
      for (let band = this.bandAt(Math.min(sides[at + 1], sides[at + 3])); band <= last; band++) {
        this.bands[band].push(at);
      }
    }
  }

  private bandAt(y: number): number {
    const { box, bands } = this;
    const band = Math.floor(((y - box[1]) / (box[3] - box[1])) * bands.length) || 0;
    return Math.min(bands.length - 1, band);
  }

  /** Where side `at` crosses this y, or NaN. Its ends are ordered, so neighbours agree to the bit. */
  private crossing(at: number, y: number): number {
    const { sides } = this;
    if (sides[at + 1] > y === sides[at + 3] > y) return Number.NaN;
    const low = sides[at + 1] < sides[at + 3] ? at : at + 2;
    const high = low ^ 2;
    const rise = (y - sides[low + 1]) / (sides[high + 1] - sides[low + 1]);
    return sides[low] + rise * (sides[high] - sides[low]);
  }

  /** A point on the border between two areas is inside exactly one of them. */
  contains(pointX: number, y: number): boolean {
    const { box } = this;
    if (!(y >= box[1] && y < box[3])) return false;
    const x = beside(this.surface, pointX, (box[0] + box[2]) / 2);
    let inside = false;
    for (const at of this.bands[this.bandAt(y)]) if (this.crossing(at, y) > x) inside = !inside;
    return inside;
  }

  /** The longer side of the box, as a length. */
  get size(): number {
    const [west, south, east, north] = this.box;
    const { unit, stretch } = this.surface;
    return unit * Math.max((east - west) * stretch((south + north) / 2), north - south);
  }

  /** Points spread evenly over the inside, on `rows` lines. None if the area has no inside. */
  samples(rows: number): Samples {
    const [west, south, east, north] = this.box;
    const samples: Samples = { x: [], y: [], share: [] };
    let total = 0;
    for (let row = 0.5; row < rows && north > south; row++) {
      const y = south + (row / rows) * (north - south);
      const crossings = this.bands[this.bandAt(y)]
        .map((at) => this.crossing(at, y))
        .filter((x) => !Number.isNaN(x))
        .sort((a, b) => a - b);
      for (let i = 0; i + 1 < crossings.length; i += 2) {
        const width = crossings[i + 1] - crossings[i];
        const count = Math.ceil((rows * width) / (east - west));
        for (let k = 0.5; k < count; k++) {
          samples.x.push(this.surface.across(crossings[i] + (k / count) * width));
          samples.y.push(y);
          samples.share.push(width / count);
        }
        total += width;
      }
    }
    samples.share = samples.share.map((width) => width / total);
    return samples;
  }

  /** The centre of gravity, or where that is outside, as in a crescent, the inside nearest to it. */
  centre(): [number, number] {
    const { box, surface } = this;
    const middle = (box[0] + box[2]) / 2;
    const { x, y, share } = this.samples(24);
    if (x.length === 0) return [surface.across(middle), (box[1] + box[3]) / 2];
    const meanX = x.reduce((sum, at, i) => sum + share[i] * beside(surface, at, middle), 0);
    const centre: [number, number] = [
      surface.across(meanX),
      y.reduce((sum, at, i) => sum + share[i] * at, 0),
    ];
    if (this.contains(...centre)) return centre;
    const gaps = x.map((at, i) => surface.distance(at, y[i], ...centre));
    const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    return [x[nearest], y[nearest]];
  }
}

// Mass that stands at a place, though it lies some way on from it. Three moments of that extra cost
// give two points whose weights are right for any cubic (Gauss's rule).

/** The numbers of one column's cluster. */
export const CLUSTER = 6;
export const MASS = 0;
export const MEAN = 1;
/** The second and third central moments, times the mass. */
export const SECOND = 2;
export const THIRD = 3;
/** The least and the largest extra cost. */
export const NEAR = 4;
export const FAR = 5;

/** Copies a cluster, `offset` further on. */
export function move(from: Float64Array, at: number, offset: number, to: Float64Array, i: number) {
  to[i + MASS] = from[at + MASS];
  to[i + MEAN] = from[at + MEAN] + offset;
  to[i + SECOND] = from[at + SECOND];
  to[i + THIRD] = from[at + THIRD];
  to[i + NEAR] = from[at + NEAR] + offset;
  to[i + FAR] = from[at + FAR] + offset;
}

/** Merges a cluster with mass into another with mass, by Pébay's formulas. */
export function merge(from: Float64Array, at: number, to: Float64Array, i: number): void {
  const a = to[i + MASS];
  const b = from[at + MASS];
  const gap = from[at + MEAN] - to[i + MEAN];
  const step = gap / (a + b);
  const between = gap * step * a * b;
  to[i + THIRD] +=
    from[at + THIRD] +
    step * (between * (a - b) + 3 * (a * from[at + SECOND] - b * to[i + SECOND]));
  to[i + SECOND] += from[at + SECOND] + between;
  to[i + MEAN] += step * b;
  to[i + MASS] = a + b;
  if (from[at + NEAR] < to[i + NEAR]) to[i + NEAR] = from[at + NEAR];
  if (from[at + FAR] > to[i + FAR]) to[i + FAR] = from[at + FAR];
}

/** Writes the mass and the extra cost of its one or two points to `out`, and returns how many. */
export function pointsOf(clusters: Float64Array, at: number, out: Float64Array): number {
  const mass = clusters[at + MASS];
  const mean = clusters[at + MEAN];
  const variance = clusters[at + SECOND] / mass;
  out[0] = mass;
  out[1] = mean;
  if (!(variance > 1e-12 * mean * mean)) return 1;
  const lean = clusters[at + THIRD] / (2 * clusters[at + SECOND]);
  const half = Math.sqrt(lean * lean + variance);
  out[0] = (mass * (1 + lean / half)) / 2;
  out[1] = Math.max(0, mean + lean - half);
  out[2] = mass - out[0];
  out[3] = mean + lean + half;
  return 2;
}

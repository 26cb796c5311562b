const SAMPLE_SIZE = 20_000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The finite values among all `count`, or among an even spread of them, in rising order. The spread
 * steps by the golden ratio, so it cannot fall in step with the rows of a grid.
 */
export function sortedSample(count: number, value: (index: number) => number): Float64Array {
  const all = count <= SAMPLE_SIZE;
  const sample = new Float64Array(Math.min(count, SAMPLE_SIZE));
  for (let i = 0; i < sample.length; i++) {
    sample[i] = value(all ? i : Math.floor(((i * GOLDEN) % 1) * count));
  }
  return sample.filter(Number.isFinite).sort();
}

/** Of the values above 0, or undefined if there are none. */
export function positiveMedian(
  count: number,
  value: (index: number) => number,
): number | undefined {
  const sample = sortedSample(count, value).filter((each) => each > 0);
  return sample[sample.length >> 1];
}

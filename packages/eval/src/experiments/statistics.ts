type Numbers = readonly number[] | Float64Array;

export function total(values: Numbers): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

/** 0 for no values. */
export const mean = (values: Numbers): number => total(values) / Math.max(1, values.length);

/** The population standard deviation. */
export function deviation(values: Numbers): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

/** Interpolates linearly between the sorted values. */
export function quantile(values: Numbers, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}

export const median = (values: Numbers): number => quantile(values, 0.5);

function covariance(a: Numbers, b: Numbers): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  return mean(a.map((value, i) => (value - meanA) * (b[i] - meanB)));
}

/** Tied values share the mean of their ranks. */
function ranks(values: Numbers): Float64Array {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const rank = new Float64Array(order.length);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && values[order[end]] === values[order[start]]) end++;
    for (const index of order.slice(start, end)) rank[index] = (start + end - 1) / 2;
  }
  return rank;
}

/** Spearman's; null when either list is constant. */
export function rankCorrelation(a: Numbers, b: Numbers): number | null {
  const [first, second] = [ranks(a), ranks(b)];
  const scale = deviation(first) * deviation(second);
  return scale > 0 ? covariance(first, second) / scale : null;
}

export interface ScalingFit {
  /** `a` of the least-squares fit `t = a n ln n`. */
  coefficient: number;
  rSquared: number;
  /** The slope of log t on log n over the largest tenfold range; n log n gives about 1.1. */
  exponent: number;
}

export function fitNLogN(sizes: readonly number[], times: readonly number[]): ScalingFit {
  const model = sizes.map((n) => n * Math.log(n));
  const coefficient = total(model.map((m, i) => m * times[i])) / total(model.map((m) => m * m));
  const residual = mean(model.map((m, i) => (times[i] - coefficient * m) ** 2));
  const [logSizes, logTimes] = [sizes, times].map((values) =>
    values.filter((_, i) => 10 * sizes[i] >= Math.max(...sizes)).map(Math.log),
  );
  return {
    coefficient,
    rSquared: 1 - residual / deviation(times) ** 2,
    exponent: covariance(logSizes, logTimes) / deviation(logSizes) ** 2,
  };
}

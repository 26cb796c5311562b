/** All are fractions, and estimates for every origin, not just for those sampled. */
export interface SampledError {
  /** `|approximate - exact| / |exact|` in the Euclidean norm: the paper's ε. */
  rmse: number;
  /** The sum of the errors over the sum of the exact values' sizes. */
  bias: number;
  /** The 95th percentile of the relative error at a node. */
  p95: number;
  samples: number;
  /** Set where the result is exact. The figures are then its rounding, against plain searches. */
  exact?: true;
  /** What was measured, where that is not the result itself. */
  of?: string;
  /** Approximate 95% confidence intervals; absent when one origin stood for many. */
  intervals?: {
    rmse: [number, number];
    bias: [number, number];
    /** No upper end when the sample is too small to give one: that takes over 100 origins. */
    p95: [number, number | null];
  };
}

export interface Observations {
  approximate: Float64Array;
  exact: Float64Array;
  weights: Float64Array;
}

/** Errors below this are the rounding of float32, and say nothing of those that a sample missed. */
const NOISE = 1e-5;
/**
 * What an origin that the sample missed is taken to be off by. A folded sweep leaves about one origin
 * in a thousand 0.3% to 2% off, and those can be half of its error. A sample with no error at all says
 * nothing of the method, and gets the second figure.
 */
const MISSED_ERROR = 0.004;
const UNKNOWN_ERROR = 0.1;

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Student's t at 97.5%, by its series in 1 / freedom: within 1% from two degrees up. */
function studentT(freedom: number): number {
  const series = [1.959964, 2.372271, 2.822499, 2.55585, 1.589534];
  return series.reduceRight((higher, term) => term + higher / freedom, 0);
}

/** A ratio of two weighted totals, with its linearised standard error. */
function ratio(top: Float64Array, bottom: Float64Array, weights: Float64Array) {
  const total = sum(bottom.map((value, i) => value * weights[i]));
  if (total === 0) return { value: 0, error: 0, freedom: Infinity };
  const value = sum(top.map((some, i) => some * weights[i])) / total;
  // An origin of weight 1 was certain to be drawn, and adds no variance.
  const parts = weights.map((w, i) => w * (w - 1) * ((top[i] - value * bottom[i]) / total) ** 2);
  const variance = sum(parts);
  const most = Math.max(1, weights.length - 1);
  if (variance === 0) return { value, error: 0, freedom: most };
  // Satterthwaite: a variance that rests on a few large terms is itself uncertain.
  const freedom = Math.min(most, 2 / sum(parts.map((part) => (part / variance) ** 2)));
  return { value, error: Math.sqrt((variance * weights.length) / most), freedom };
}

/** The weighted 95th percentile, with Woodruff's interval on Wilson's bounds for the share. */
function percentile95(values: { value: number; weight: number }[]) {
  values.sort((a, b) => a.value - b.value);
  const weights = Float64Array.from(values, ({ weight }) => weight);
  const total = sum(weights);
  const quantile = (share: number): number => {
    let below = 0;
    const reached = values.find(({ weight }) => {
      below += weight;
      return below >= share * total * (1 - 1e-12);
    });
    return reached?.value ?? 0;
  };
  const spread = total > 0 ? (1.96 ** 2 * sum(weights.map((w) => w * (w - 1)))) / total ** 2 : 0;
  const half = Math.sqrt(spread * 0.95 * 0.05 + spread ** 2 / 4);
  const [low, high] = [-half, half].map((side) => (0.95 + spread / 2 + side) / (1 + spread));
  // The chance that no sample at all lies beyond the true percentile.
  const unseen = spread > 0 ? 0.95 ** (1.96 ** 2 / spread) : 0;
  const interval: [number, number | null] = [quantile(low), unseen > 0.005 ? null : quantile(high)];
  return { value: quantile(0.95), interval };
}

/** The percentile counts only the nodes whose exact value is larger than `negligible`. */
export function estimateError(observed: Observations, negligible = 0): SampledError {
  const { approximate, exact, weights } = observed;
  // Where every exact value is 0, any other answer counts as 100% off.
  const reference = (exact.some((value) => value !== 0) ? exact : approximate).map(Math.abs);
  const unit = reference.reduce((a, b) => Math.max(a, b), 0) || 1;
  const sizes = reference.map((size) => size / unit);
  const errors = approximate.map((value, i) => (value - exact[i]) / unit);
  const squared = (values: Float64Array) => values.map((value) => value * value);

  const meanSquare = ratio(squared(errors), squared(sizes), weights);
  const bias = ratio(errors, sizes, weights);
  const p95 = percentile95(
    [...weights.keys()]
      .filter((i) => reference[i] > negligible && sizes[i] > 0)
      .map((i) => ({ value: Math.abs(errors[i]) / sizes[i], weight: weights[i] })),
  );
  const rmse = Math.sqrt(meanSquare.value);
  const estimate = { rmse, bias: bias.value, p95: p95.value, samples: weights.length };
  if (weights.length === 1 && weights[0] > 1) return estimate;

  // On a log scale, since squared errors are skewed. A sample mostly misses the rare large ones, so
  // the upper end counts one more of the largest seen, as Fay and Feuer do for rates.
  const logError = rmse > 0 ? meanSquare.error / meanSquare.value : 0;
  const largest = errors.reduce(
    (most, error, i) => Math.max(most, (weights[i] - 1) * error ** 2),
    0,
  );
  const missed = largest && largest / sum(errors.map((error, i) => weights[i] * error ** 2));
  const t = studentT(meanSquare.freedom);
  const below = Math.exp(-t * logError);
  const above = (1 + missed) * Math.exp(t * Math.hypot(logError, missed));
  // Up to 3 in n of the origins may be of a kind that none of n draws was.
  const undrawn = 1 - weights.length / sum(weights);
  const unseen = undrawn > 0 ? Math.min(1, (3 * undrawn) / weights.length) : 0;
  const unseenError = rmse < NOISE ? UNKNOWN_ERROR : MISSED_ERROR;
  const biasMargin = studentT(bias.freedom) * bias.error + unseenError * unseen;
  return {
    ...estimate,
    intervals: {
      rmse: [rmse * Math.sqrt(below), Math.sqrt(rmse ** 2 * above + unseenError ** 2 * unseen)],
      bias: [bias.value - biasMargin, bias.value + biasMargin],
      p95: p95.interval,
    },
  };
}

/** The factor that makes the approximate total equal the exact one; 1 where there is none. */
export function calibrationFactor({ approximate, exact, weights }: Observations): number {
  const { value } = ratio(exact, approximate, weights);
  return value > 0 ? value : 1;
}

import { sortedSample } from "./sample.js";

/**
 * `log` runs from `low` to `high`. `diverging` runs from `-high` to `high`, logarithmic on each
 * side, and is neutral within `low` of zero. Values beyond the ends take the end's colour.
 */
export interface Scale {
  kind: "log" | "diverging";
  low: number;
  high: number;
  /** Whether some node is drawn grey: it has no value, or none that a log scale can show. */
  grey: boolean;
}

/** An exponential decay spans hundreds of decades, which would leave the towns in one colour. */
const MAX_LOG_RATIO = 1e4;
const DIVERGING_RATIO = 300;
const ENOUGH_SAMPLES = 5000;

/** A sample of the sizes that are above 0, or all of them where they are rare. */
function sampleSizes(values: Float64Array, diverging: boolean): Float64Array {
  const size = (value: number): number => {
    const each = diverging ? Math.abs(value) : value;
    return each > 0 ? each : Number.NaN;
  };
  const sample = sortedSample(values.length, (node) => size(values[node]));
  if (sample.length >= ENOUGH_SAMPLES) return sample;
  const sizes: number[] = [];
  for (let node = 0; node < values.length; node++) {
    if (size(values[node]) < Infinity) sizes.push(size(values[node]));
  }
  return sortedSample(sizes.length, (index) => sizes[index]);
}

function anyOutside(values: Float64Array, floor: number): boolean {
  for (let node = 0; node < values.length; node++) {
    if (!(values[node] > floor && values[node] < Infinity)) return true;
  }
  return false;
}

/** The ends are quantiles, so that a few islands do not use up the colours. */
export function chooseScale(values: Float64Array, diverging: boolean): Scale {
  const sample = sampleSizes(values, diverging);
  const grey = anyOutside(values, diverging ? -Infinity : 0);
  const quantile = (share: number): number => sample[Math.round(share * (sample.length - 1))] ?? 1;
  const high = quantile(0.998);
  if (diverging) return { kind: "diverging", low: high / DIVERGING_RATIO, high, grey };
  // Scraps of network that reach next to nothing can be several percent of all nodes.
  const fence = quantile(0.1) * (quantile(0.1) / quantile(0.5));
  const low = Math.max(quantile(0.02), fence, high / MAX_LOG_RATIO);
  if (high / low < 1.01) return { kind: "log", low: high / 1.1, high: high * 1.1, grey };
  return { kind: "log", low, high, grey };
}

/** Where a value lies along the scale, from 0 to 1; NaN where it is drawn grey. */
export function positioner({ kind, low, high }: Scale): (value: number) => number {
  const perLog = 1 / Math.log(high / low);
  const along = (size: number): number =>
    size <= low
      ? 0
      : size === Infinity
        ? Number.NaN
        : size >= high
          ? 1
          : Math.log(size / low) * perLog;
  if (kind === "log") return (value) => (value > 0 ? along(value) : Number.NaN);
  return (value) => 0.5 + 0.5 * Math.sign(value) * along(Math.abs(value));
}

/** The value in the middle of a shade. */
export function shadeValue({ kind, low, high }: Scale, shade: number): number {
  const place = (shade - 1) / 254;
  if (kind === "log") return low * (high / low) ** place;
  return Math.sign(place - 0.5) * low * (high / low) ** Math.abs(2 * place - 1);
}

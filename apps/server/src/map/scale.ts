import { sortedSample } from "./sample.js";
import type { Streets } from "./streets.js";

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

/** A field ready to draw. */
export interface Layer {
  streets: Streets;
  /** Per node. */
  values: Float64Array;
  scale: Scale;
  /** Per street: 0 for grey, else 1 to 255 along the scale. */
  shades: Uint8Array;
}

/** An exponential decay spans hundreds of decades, which would leave the towns in one colour. */
const MAX_LOG_RATIO = 1e4;
const DIVERGING_RATIO = 300;

/** The ends are quantiles, so that a few islands do not use up the colours. */
export function chooseScale(values: Float64Array, diverging: boolean): Scale {
  const sizes = new Float64Array(values.length);
  let count = 0;
  let grey = false;
  for (let node = 0; node < values.length; node++) {
    const size = diverging ? Math.abs(values[node]) : values[node];
    if (size > 0 && size < Infinity) sizes[count++] = size;
    else if (!diverging || size !== 0) grey = true;
  }
  const sample = sortedSample(count, (index) => sizes[index]);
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

/** As in the paper, the mean of a street's ends; the one end's value where the other has none. */
export function streetValue({ from, to }: Streets, values: Float64Array, street: number): number {
  const a = values[from[street]];
  const b = values[to[street]];
  if (!Number.isFinite(a)) return Number.isFinite(b) ? b : Number.NaN;
  return Number.isFinite(b) ? (a + b) / 2 : a;
}

/** Fills `shades`, which a caller that shares the layer among threads allocates itself. */
export function createLayer(
  streets: Streets,
  values: Float64Array,
  scale: Scale,
  shades: Uint8Array = new Uint8Array(streets.count),
): Layer {
  const position = positioner(scale);
  // NaN is stored as 0, which is grey.
  const shade = (value: number): number => 1.5 + 254 * position(value);
  const ofNode = new Uint8Array(values.length);
  for (let node = 0; node < values.length; node++) ofNode[node] = shade(values[node]);
  // A country's nodes lie anywhere in memory, and a byte for each fits in the cache where the values
  // do not. A mean lies between its ends, so ends that nearly agree settle it to within a shade.
  const { from, to, count } = streets;
  for (let street = 0; street < count; street++) {
    const a = ofNode[from[street]];
    const b = ofNode[to[street]];
    const agree = a === b || (Math.abs(a - b) <= 2 && a > 0 && b > 0);
    shades[street] = agree ? (a + b) >> 1 : shade(streetValue(streets, values, street));
  }
  return { streets, values, scale, shades };
}

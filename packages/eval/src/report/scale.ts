export interface Axis {
  label: string;
  format: (value: number) => string;
  log?: boolean;
  /** Values that the axis covers besides those drawn, so that panels can share a range. */
  include?: number[];
  ticks?: number[];
}

export interface Scale {
  at: (value: number) => number;
  ticks: number[];
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);

function linearTicks(low: number, high: number): number[] {
  const rough = (high - low) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough) ?? 10);
  return range(Math.ceil(low / step), Math.floor(high / step)).map((count) => count * step);
}

/** `low` and `high` are powers of ten. */
function logTicks(low: number, high: number): number[] {
  const multiples = high - low < 1.7 ? [1, 2, 5] : [1];
  const stride = Math.ceil((high - low) / 7);
  return range(Math.floor(low), Math.floor(high))
    .filter((power) => power % stride === 0)
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high);
}

export const fitsAxis = (value: number, { log }: Axis): boolean =>
  Number.isFinite(value) && (!log || value > 0);

/** Maps the values, with a margin, onto the pixels from `start` to `end`. */
export function createScale(axis: Axis, values: number[], [start, end]: [number, number]): Scale {
  const place = axis.log ? Math.log10 : (value: number) => value;
  const placed = [...values, ...(axis.include ?? [])].filter((v) => fitsAxis(v, axis)).map(place);
  const [least, most] = placed.length > 0 ? [Math.min(...placed), Math.max(...placed)] : [0, 0];
  const margin = Math.max(0.07 * (most - least), axis.log ? 0.1 : 1e-4);
  const [low, high] = [least - margin, most + margin];
  return {
    at: (value) => start + ((place(value) - low) / (high - low)) * (end - start),
    ticks: axis.ticks ?? (axis.log ? logTicks : linearTicks)(low, high),
  };
}

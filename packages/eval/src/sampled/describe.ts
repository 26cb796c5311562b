import type { SampledError } from "./estimate.js";

/** A fraction as a percentage with two significant digits. Only 0 is shown as 0. */
export function percent(fraction: number, { signed = false } = {}): string {
  const size = 100 * Math.abs(fraction);
  if (size === 0) return "0%";
  if (size < 0.0001) return "under 0.0001%";
  const decimals = Math.min(
    4,
    Math.max(1, 1 - Math.floor(Math.log10(Number(size.toPrecision(2))))),
  );
  return `${fraction < 0 ? "-" : signed ? "+" : ""}${size.toFixed(decimals)}%`;
}

/** One line for a person, with the 95% intervals in brackets. */
export function describeError(error: SampledError): string {
  const { rmse, bias, p95, samples, intervals, exact, of } = error;
  if (exact) return "none; the result is exact, as plain searches confirm";
  const figure = (value: number, interval?: [number, number | null], signed = false): string => {
    const [text, low, high] = [value, ...(interval ?? [value, value])].map((end) =>
      end === null ? null : percent(end, { signed }),
    );
    if (high === null) return `${text} (at least ${low})`;
    return low === high ? `${text}` : `${text} (${low} to ${high})`;
  };
  return (
    `RMSE ${figure(rmse, intervals?.rmse)}, bias ${figure(bias, intervals?.bias, true)}, ` +
    `p95 ${figure(p95, intervals?.p95)}, from ${samples} ${samples === 1 ? "origin" : "origins"}` +
    (of ? `; measured on ${of}` : "")
  );
}

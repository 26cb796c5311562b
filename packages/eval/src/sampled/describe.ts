import type { SampledError } from "./estimate.js";

/** A fraction as a percentage with two decimals below 1% and one above. */
export function percent(fraction: number, { signed = false } = {}): string {
  const size = (100 * Math.abs(fraction)).toFixed(Math.abs(fraction) < 0.00995 ? 2 : 1);
  if (Number(size) === 0) return "0%";
  return `${fraction < 0 ? "-" : signed ? "+" : ""}${size}%`;
}

/** One line for a person, with the 95% intervals in brackets. */
export function describeError({ rmse, bias, p95, samples, intervals }: SampledError): string {
  const figure = (value: number, interval?: [number, number | null], signed = false): string => {
    const [text, low, high] = [value, ...(interval ?? [value, value])].map((end) =>
      end === null ? null : percent(end, { signed }),
    );
    if (high === null) return `${text} (at least ${low})`;
    return low === high ? `${text}` : `${text} (${low} to ${high})`;
  };
  return (
    `RMSE ${figure(rmse, intervals?.rmse)}, bias ${figure(bias, intervals?.bias, true)}, ` +
    `p95 ${figure(p95, intervals?.p95)}, from ${samples} ${samples === 1 ? "origin" : "origins"}`
  );
}

import { positioner, type Scale } from "./scale.js";

/** The words beside a map. */
export interface Caption {
  title: string;
  formula: string;
  error?: { rmse: number; bias: number; samples: number; exact?: boolean; of?: string };
  attribution?: string;
}

export interface Tick {
  /** From 0 to 1 along the legend. */
  position: number;
  label: string;
}

export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e9)
      ? Number(size.toPrecision(digits)).toExponential()
      : size.toLocaleString("en", { maximumSignificantDigits: digits });
  return `${value < 0 ? "-" : ""}${text}`.replaceAll("-", "−");
}

export function formatChange(value: number, digits = 3): string {
  return `${value > 0 ? "+" : ""}${formatNumber(value, digits)}`;
}

export function describeError(error: NonNullable<Caption["error"]>): string {
  const { rmse, bias, samples, exact, of } = error;
  if (exact) return "Exact";
  const percent = (share: number): number => Math.round(share * 1e5) / 1000;
  const [spread, offset] = [formatNumber(percent(rmse), 2), formatChange(percent(bias), 2)];
  const figures = rmse < 1e-4 ? "RMSE under 0.01%" : `RMSE ${spread}%, bias ${offset}%`;
  return `Measured error${of ? ` of ${of}` : ""}: ${figures} (${samples} samples)`;
}

/** The measure on one line and its decay on the next. */
export const formulaLines = (formula: string): string[] => formula.split(/ (?=f\(c\) =)/);

export function describeScale({ kind }: Scale): string {
  return kind === "log" ? "Log scale" : "Fall and rise, log scale";
}

export function describeGrey({ kind }: Scale): string {
  return kind === "log" ? "0 or no value" : "no value";
}

/** Round values at least `gap` of the legend's length apart, the roundest first served. */
export function legendTicks(scale: Scale, gap: number): Tick[] {
  const { kind, low, high } = scale;
  const position = positioner(scale);
  const ticks: Tick[] = kind === "diverging" ? [{ position: 0.5, label: "0" }] : [];
  const offer = (value: number): void => {
    const place = position(value);
    if (value < low * 0.9999 || value > high * 1.0001) return;
    if (ticks.some((tick) => Math.abs(tick.position - place) < gap)) return;
    if (kind === "log") ticks.push({ position: place, label: formatNumber(value) });
    else {
      ticks.push({ position: place, label: formatChange(value) });
      ticks.push({ position: 1 - place, label: formatChange(-value) });
    }
  };
  const everyStep = (step: number): number[] =>
    Array.from({ length: Math.round(9 / step) }, (_, index) => 1 + index * step);
  for (const leads of [[1], [2, 5], [3], everyStep(1), everyStep(0.5), everyStep(0.1)]) {
    if (ticks.length >= 3 && ticks.some((tick) => tick.position > 0.8)) break;
    for (let power = Math.floor(Math.log10(high)); power > Math.log10(low) - 1; power--) {
      for (const lead of leads) offer(lead * 10 ** power);
    }
  }
  if (ticks.length < 2) for (const end of [low, high]) offer(end);
  return ticks.sort((a, b) => a.position - b.position);
}

/** The longest round length within `most`, with its label, for a scale bar. */
export function roundLength(most: number, inMetres: boolean): { length: number; label: string } {
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((lead) => lead * power <= most) ?? 1);
  if (!inMetres) return { length, label: `${formatNumber(length)} units` };
  const label = length < 1000 ? `${formatNumber(length)} m` : `${formatNumber(length / 1000)} km`;
  return { length, label };
}

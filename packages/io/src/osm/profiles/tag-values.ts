import { codedLimit, KMH_PER_MPH } from "./speed-codes.js";

const KMH_PER_KNOT = 1.852;
const FASTEST_KMH = 200;

function parseOneSpeed(text: string, onGuess?: () => void): number {
  if (text === "none") return 140;
  if (text === "walk") return 6;
  const number = /^(\d+(?:[.,]\d+)?) ?(km\/h|kmh|kph|mph|knots)?$/.exec(text);
  if (number) {
    const unit = number[2] === "mph" ? KMH_PER_MPH : number[2] === "knots" ? KMH_PER_KNOT : 1;
    return Number(number[1].replace(",", ".")) * unit;
  }
  return codedLimit(text, onGuess);
}

/** Km/h; the mean where lanes or stretches differ (`70|100`, `50;70`). Undefined if it is no speed. */
export function parseSpeed(text: string, onGuess?: () => void): number | undefined {
  const plain = Number(text);
  if (plain >= 1 && plain <= FASTEST_KMH && String(plain) === text) return plain;
  const speeds = text
    .toLowerCase()
    .split(/[|;]/)
    .map((part) => parseOneSpeed(part.trim(), onGuess))
    .filter((speed) => speed >= 1 && speed <= FASTEST_KMH);
  return speeds.length > 0 ? speeds.reduce((a, b) => a + b) / speeds.length : undefined;
}

/** Seconds from `mm`, `h:mm`, `h:mm:ss` or ISO 8601. */
export function parseDuration(text: string): number | undefined {
  const value = text.trim();
  const clock = /^\d+(:\d\d?){0,2}$/.test(value);
  const iso = /^P(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/i.exec(value);
  let parts: (string | undefined)[] = iso?.slice(1) ?? [];
  if (clock) {
    const fields = value.split(":");
    parts = fields.length === 1 ? ["0", "0", value] : ["0", ...fields];
  }
  const seconds = [86_400, 3600, 60, 1].reduce(
    (sum, unit, i) => sum + unit * Number(parts[i] ?? 0),
    0,
  );
  return seconds > 0 && seconds < Infinity ? seconds : undefined;
}

export const KMH_PER_MPH = 1.609344;
const KMH_PER_KNOT = 1.852;
const FASTEST_KMH = 200;

/** Km/h for the coded limits such as `FR:urban`; a country's own entry goes first. */
const ZONES = new Map(
  Object.entries({
    urban: 50,
    rural: 90,
    trunk: 110,
    motorway: 130,
    living_street: 10,
    bicycle_road: 30,
    "at:rural": 100,
    "de:rural": 100,
    "ch:rural": 80,
    "dk:rural": 80,
    "fr:rural": 80,
    "nl:rural": 80,
    "no:rural": 80,
    "ru:urban": 60,
    "gb:urban": 30 * KMH_PER_MPH,
    "gb:rural": 60 * KMH_PER_MPH,
    "gb:nsl_restricted": 30 * KMH_PER_MPH,
    "gb:nsl_single": 60 * KMH_PER_MPH,
    "gb:nsl_dual": 70 * KMH_PER_MPH,
    "gb:motorway": 70 * KMH_PER_MPH,
  }),
);

function parseOneSpeed(text: string): number {
  if (text === "none") return 140;
  if (text === "walk") return 6;
  const number = /^(\d+(?:[.,]\d+)?) ?(km\/h|kmh|kph|mph|knots)?$/.exec(text);
  if (number) {
    const unit = number[2] === "mph" ? KMH_PER_MPH : number[2] === "knots" ? KMH_PER_KNOT : 1;
    return Number(number[1].replace(",", ".")) * unit;
  }
  const [, code, zone] = /^([a-z]{2})(?:-[a-z]+)?:(.+)$/.exec(text) ?? [];
  if (!zone) return Number.NaN;
  const country = code === "uk" ? "gb" : code;
  const signed = /^(?:zone:?)?(\d+)$/.exec(zone);
  if (signed) return Number(signed[1]) * (country === "gb" ? KMH_PER_MPH : 1);
  return ZONES.get(`${country}:${zone}`) ?? ZONES.get(zone) ?? Number.NaN;
}

/** Km/h; the mean where lanes or stretches differ (`70|100`, `50;70`). Undefined if it is no speed. */
export function parseSpeed(text: string): number | undefined {
  const plain = Number(text);
  if (plain >= 1 && plain <= FASTEST_KMH && String(plain) === text) return plain;
  const speeds = text
    .toLowerCase()
    .split(/[|;]/)
    .map((part) => parseOneSpeed(part.trim()))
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

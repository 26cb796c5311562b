export const KMH_PER_MPH = 1.609344;

type Limits = Record<string, number | undefined>;

/** Km/h for a code such as `FR:urban`, unless its country or region differs. */
const USUAL: Limits = {
  urban: 50,
  rural: 90,
  trunk: 110,
  motorway: 130,
  living_street: 10,
  pedestrian_zone: 20,
  bicycle_road: 30,
  cyclestreet: 30,
};

const mph = (limit: number): number => limit * KMH_PER_MPH;

// The figures are those of OSRM's car profile, and where it has none, those that OSMnx took from
// the OSM wiki. A place with no entries keeps to the usual limits.
const PLACES: Record<string, Limits | undefined> = {
  ar: { urban: 40, rural: 110, "urban:primary": 60, "urban:secondary": 60 },
  at: { rural: 100, trunk: 100 },
  be: { motorway: 120, trunk: 120, living_street: 20 },
  "be-bru": { urban: 30, rural: 70 },
  "be-vlg": { rural: 70 },
  bg: { motorway: 140, trunk: 120, living_street: 20 },
  by: { urban: 60, motorway: 110, living_street: 20 },
  "ca-ab": { urban: 65 },
  "ca-bc": { rural: 80 },
  "ca-mb": {},
  "ca-on": { rural: 80 },
  "ca-qc": { rural: 75, motorway: 100 },
  "ca-sk": { nsl: 80 },
  ch: { rural: 80, trunk: 100, motorway: 120 },
  cz: { living_street: 20 },
  de: { rural: 100, living_street: 7 },
  dk: { rural: 80 },
  ee: {},
  es: { trunk: 90, motorway: 120, living_street: 20 },
  fi: { rural: 80, trunk: 100, motorway: 120 },
  fr: { rural: 80 },
  gb: {
    urban: mph(30),
    rural: mph(60),
    motorway: mph(70),
    nsl_restricted: mph(30),
    nsl_single: mph(60),
    nsl_dual: mph(70),
  },
  gr: {},
  hu: { living_street: 20 },
  it: {},
  jp: { nsl: 60, express: 100 },
  lt: {},
  nl: { rural: 80, trunk: 100 },
  no: { rural: 80, motorway: 110 },
  ph: { urban: 40, rural: 80, motorway: 100, express: 100 },
  pl: { rural: 100, trunk: 120, expressway: 120, motorway: 140 },
  pt: { trunk: 100, motorway: 120 },
  ro: { trunk: 100 },
  rs: { rural: 80, trunk: 100 },
  ru: { urban: 60, motorway: 110, living_street: 20 },
  se: { rural: 70 },
  si: {},
  sk: { trunk: 90, motorway_urban: 90, living_street: 20 },
  tr: { living_street: 20 },
  ua: { living_street: 20 },
  uz: { motorway: 110, living_street: 30 },
  za: { urban: 60, rural: 100 },
};

const SIGNS_IN_MPH = new Set(["gb", "us"]);

const limitIn = (limits: Limits | undefined, zone: string): number | undefined =>
  limits && Object.hasOwn(limits, zone) ? limits[zone] : undefined;

/**
 * Km/h for a code in lower case, or NaN. A region's own limit goes before its country's. `onGuess`
 * hears of a place that is not listed, and so gets the usual limit.
 */
export function codedLimit(code: string, onGuess?: () => void): number {
  const [, written, region = "", zone] = /^([a-z]{2})(-[a-z]+)?:(.+)$/.exec(code) ?? [];
  if (!zone) return Number.NaN;
  const country = written === "uk" ? "gb" : written;
  const signed = /^(?:zone:?)?(\d+)$/.exec(zone);
  if (signed) return Number(signed[1]) * (SIGNS_IN_MPH.has(country) ? KMH_PER_MPH : 1);
  const [local, national] = [PLACES[country + region], PLACES[country]];
  const limit = limitIn(local, zone) ?? limitIn(national, zone) ?? limitIn(USUAL, zone);
  if (limit && !local && !national) onGuess?.();
  return limit ?? Number.NaN;
}

// What the name of a column says of its meaning.
import type { Table } from "@hierx/geodata";
import { quoted } from "@hierx/geodata/internal/base";
import { KMH_PER_MPH } from "../osm/profiles/speed-codes.js";

export interface Unit {
  name: string;
  /** As the last words of a column's name. */
  spelling: string;
  /** In seconds, metres or km/h. */
  size: number;
}

export const TIMES: Unit[] = [
  { name: "seconds", spelling: "s|secs?|seconds?", size: 1 },
  { name: "minutes", spelling: "mins?|minutes?", size: 60 },
  { name: "hours", spelling: "h|hrs?|hours?", size: 3600 },
];
export const LENGTHS: Unit[] = [
  { name: "metres", spelling: "m|met(?:re|er)s?", size: 1 },
  { name: "feet", spelling: "ft|foot|feet", size: 0.3048 },
  { name: "kilometres", spelling: "km|kilomet(?:re|er)s?", size: 1000 },
  { name: "miles", spelling: "mi|miles?", size: 1609.344 },
];
export const SPEEDS: Unit[] = [
  { name: "km/h", spelling: "kph|kmph|km_?hr?", size: 1 },
  { name: "mph", spelling: "mph|mi_h", size: KMH_PER_MPH },
  { name: "m/s", spelling: "m_s|mps", size: 3.6 },
];

/** A name in lower case, with `_` between its words: `FT_Minutes`, `Speed (km/h)`, `startNode`. */
export const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d\u00c0-\uffff]+/g, "_")
    .replace(/^_|_$/g, "");

export const unitNamed = (units: Unit[], text: string): Unit | undefined =>
  units.find(({ spelling }) => new RegExp(`^(?:${spelling})$`).test(wordsOf(text)));

export const nameOf = (table: Table, column: number): string => quoted(table.names[column]);

const keyOf = (name: string): string => wordsOf(name).replaceAll("_", "");

/** Looks columns up whatever marks stand between their words. Of two alike, the plainer is found. */
export function columnFinder(table: Table): (...names: string[]) => number {
  const keys = table.names.map(keyOf);
  return (...names) => {
    for (const name of names) {
      const exact = table.names.indexOf(name);
      const column = exact >= 0 ? exact : keys.indexOf(keyOf(name));
      if (column >= 0) return column;
    }
    return -1;
  };
}

export interface Quantity {
  /** A `cost` is taken as it is. */
  kind: "cost" | "time" | "speed" | "length";
  /** Absent where the name does not tell. */
  unit?: Unit;
  /** Of several columns, the lowest is chosen. */
  rank: number;
  /** The name may mean something else, so it counts only over numbers. */
  isVague?: boolean;
}

const FREE_FLOW = "free_?flow_?(?:travel_?)?time|fftt?|ff_?time|driv(?:e|ing)_?time";
const TIME = `travel_?time|${FREE_FLOW}|time|tt|cost|duration|drive`;
const SPEED = "(?:(?:free|free_?flow|ff|avg|average|mean|travel)_?)?speed|spd";
const LENGTH = "length|len|distance|dist";

/** In order of rank. `alone` names need no unit; `stems` are followed by one. */
const MEANINGS: (Omit<Quantity, "rank"> & { alone?: string; stems?: string; units?: Unit[] })[] = [
  { kind: "cost", alone: "cost" },
  // A shapefile cuts names at ten letters.
  { kind: "time", alone: "travel_?time?" },
  { kind: "time", alone: "seconds|secs", stems: TIME, units: TIMES },
  { kind: "time", alone: "minutes|mins|hours", units: TIMES },
  { kind: "cost", alone: "time", isVague: true },
  { kind: "cost", alone: "weight|impedance", isVague: true },
  { kind: "time", alone: FREE_FLOW },
  { kind: "speed", alone: "kph|kmh|kmph|km_h|mph", stems: `${SPEED}|speed_?limit`, units: SPEEDS },
  { kind: "speed", alone: SPEED },
  { kind: "length", alone: "length" },
  {
    kind: "length",
    alone: "met(?:re|er)s|km|kilomet(?:re|er)s|miles|feet",
    stems: LENGTH,
    units: LENGTHS,
  },
  { kind: "length", alone: "distance|dist|len", isVague: true },
];

/** A unit of one letter needs a mark before it, or `costs` would be seconds. */
const endsWithUnit = (words: string, stems: string, { spelling }: Unit): boolean =>
  new RegExp(`^(?:${stems})(?:_|(?=..))(?:${spelling})$`).test(words);

/** A first look, which spares most names the patterns above. */
const MAY_BE_QUANTITY =
  /cost|tim|tt|fft|sec|min|hour|dur|driv|weight|imped|sp(ee)?d|km|kph|mph|len|dist|met|mile|feet/;

export function quantityOf(words: string): Quantity | undefined {
  if (!MAY_BE_QUANTITY.test(words)) return undefined;
  for (const [rank, { kind, alone, stems, units = [], isVague }] of MEANINGS.entries()) {
    if (new RegExp(`^(?:${alone})$`).test(words)) {
      return { kind, rank, isVague, unit: unitNamed(units, words) };
    }
    const unit = stems ? units.find((each) => endsWithUnit(words, stems, each)) : undefined;
    if (unit) return { kind, rank, unit };
  }
  return undefined;
}

/** For a column that the user chose: any name may end in a unit, and is otherwise a plain cost. */
export function chosenQuantity(words: string): Quantity {
  const known = quantityOf(words);
  if (known) return known;
  for (const [kind, units] of [
    ["speed", SPEEDS],
    ["time", TIMES],
  ] as const) {
    const unit = units.find(({ spelling }) => new RegExp(`_(?:${spelling})$`).test(words));
    if (unit) return { kind, unit, rank: 0 };
  }
  return { kind: /speed/.test(words) ? "speed" : "cost", rank: 0 };
}

const ALONG =
  /^(?:ft|ab|fwd|forward)_(.+)$|^(.+)_(?:ft|ab|fwd|forward)$|^(?:ft|ab)(time|speed|cost|minutes)$/;
const AGAINST =
  /^(?:r|tf|ba|bwd|back|backward|reverse|rev|return)_(.+)$|^(.+)_(?:tf|ba|bwd|back|backward|reverse|rev|return)$|^(?:tf|ba|r|reverse)(time|speed|cost|minutes)$/;

/** `ft_minutes` and `tf_minutes`, or `cost` and `reverse_cost`, are two sides of one stem. */
export function sideOf(name: string): { stem: string; isBack: boolean } {
  const words = wordsOf(name).replace(/^reverse_co$/, "reverse_cost");
  const [back, along] = [AGAINST, ALONG].map((side) => side.exec(words)?.slice(1).find(Boolean));
  if (back) return { stem: back, isBack: true };
  // `length_ft` is feet.
  return { stem: along && !quantityOf(words) ? along : words, isBack: false };
}

import type { Table } from "@hierx/geodata";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import type { Tally } from "../network/tally.js";
import type { Tags } from "../osm/objects.js";
import type { TravelProfile } from "../osm/profiles/profile.js";
import { parseOneWay } from "../osm/profiles/rules.js";
import { KMH_PER_MPH } from "../osm/profiles/speed-codes.js";
import { isOpen } from "../osm/rule-list.js";

/** What each row of an attribute table costs, along its line and against it. `Infinity` is closed. */
export interface LinkCosts {
  forward: Float64Array;
  backward: Float64Array;
  noSnap?: Uint8Array;
  costUnit: Network["costUnit"];
  /** Whether a speed was applied to the lengths, which must then be metres. */
  fromSpeeds: boolean;
  /** Whether to keep one-way rules when the caller has not said. */
  directed: boolean;
  warnings: string[];
}

export interface Pricing {
  profile: TravelProfile;
  /** True if the caller chose a mode or speeds that the file's own costs would not reflect. */
  insist: boolean;
  tally: Tally;
}

type Flow = 1 | -1 | 0;

const FLOWS = new Map<string, Flow>([
  ["", 0],
  ["b", 0],
  ["n", 0],
  ["y", 1],
  ["ft", 1],
  ["tf", -1],
]);

/** OSMnx writes a Python list where it merged ways that differ. */
const listedValues = (text: string): string[] =>
  /^\[.*\]$/.test(text)
    ? text
        .slice(1, -1)
        .split(",")
        .map((part) => part.trim().replace(/^['"]|['"]$/g, ""))
    : [text];

/** Undefined without a `oneway` column. NaN for a value that only an OSM profile knows. */
function readFlows(table: Table): number[] | undefined {
  const column = table.find("oneway");
  if (column < 0) return undefined;
  const texts = table.texts(column).map((text) => listedValues(text.toLowerCase())[0]);
  // In Geofabrik's shapefiles F and T are directions; elsewhere they may be false and true.
  const lettered = table.find("fclass") >= 0 || texts.includes("b");
  return texts.map((text, row) => {
    if (lettered && (text === "f" || text === "t")) return text === "f" ? 1 : -1;
    const flow = text === "reversible" ? Number.NaN : (parseOneWay(text) ?? FLOWS.get(text));
    if (flow !== undefined) return flow;
    throw new InputError(
      `${table.where(row)}: oneway is ${quoted(table.text(column, row))}, which is unclear; write yes, no or -1.`,
    );
  });
}

/** A row as the tags of an OSM way, in the dialects of OSMnx and of Geofabrik's shapefiles. */
function rowsAsTags(table: Table, flows: number[] | undefined): (row: number) => Tags {
  const columns = new Map([["highway", table.find("highway", "fclass")]]);
  return (row) => ({
    get(key): string | undefined {
      if (!columns.has(key)) columns.set(key, table.find(key));
      const column = columns.get(key) as number;
      if (column < 0) return key === "highway" ? "road" : undefined;
      const values = listedValues(table.text(column, row));
      const [value] = values;
      if (value === "") return undefined;
      if (key === "oneway" && flows) return ["-1", "no", "yes"][flows[row] + 1] ?? value;
      if (key === "maxspeed") return value === "0" ? undefined : values.join(";");
      if (key === "highway") return value === "unknown" ? "road" : value.replace(/_grade\d$/, "");
      if (key !== "bridge" && key !== "tunnel") return value;
      return /^(f|false|0)$/i.test(value) ? "no" : value;
    },
  });
}

function byProfile(table: Table, lengths: Float64Array, { profile, tally }: Pricing): LinkCosts {
  const tagsOf = rowsAsTags(table, readFlows(table));
  const [forward, backward] = [0, 0].map(() => new Float64Array(table.rowCount).fill(Infinity));
  const noSnap = new Uint8Array(table.rowCount);
  for (let row = 0; row < table.rowCount; row++) {
    const rule = profile.way(tagsOf(row), tally.add);
    if (!isOpen(rule, profile.name, row + 1)) continue;
    const seconds = (kmh: number): number =>
      kmh > 0 ? (rule.duration ?? (3.6 * lengths[row]) / kmh) + (rule.wait ?? 0) : Infinity;
    forward[row] = seconds(rule.forward);
    backward[row] = seconds(rule.backward);
    noSnap[row] = rule.noSnap ? 1 : 0;
  }
  const warnings = [`${table.source}: costs are seconds by the ${profile.name} profile.`];
  return {
    forward,
    backward,
    noSnap,
    costUnit: "seconds",
    fromSpeeds: true,
    directed: profile.directed,
    warnings,
  };
}

/** The costs that the table states, or undefined. */
function stated(table: Table, lengths: Float64Array) {
  const scaled = (names: string[], convert: (value: number, row: number) => number) => {
    const column = table.find(...names);
    return column < 0 ? undefined : table.numbers(column, { min: 0 }).map(convert);
  };
  const atSpeed = (kmh: number, row: number): number =>
    kmh > 0 ? (3.6 * lengths[row]) / kmh : Infinity;
  const cost = scaled(["cost", "weight"], (value) => value);
  if (cost) return { cost, costUnit: "unknown" as const, fromSpeeds: false };
  const times =
    scaled(["travel_time", "seconds"], (value) => value) ??
    scaled(["minutes"], (value) => 60 * value);
  const seconds =
    times ??
    scaled(["speed_kph", "kph", "kmh", "speed"], atSpeed) ??
    scaled(["speed_mph", "mph"], (mph, row) => atSpeed(mph * KMH_PER_MPH, row));
  return seconds && { cost: seconds, costUnit: "seconds" as const, fromSpeeds: !times };
}

/** Prices the rows of a GraphML file or a line layer. A length that is not known is NaN. */
export function priceLinks(table: Table, lengths: Float64Array, pricing: Pricing): LinkCosts {
  const given = pricing.insist ? undefined : stated(table, lengths);
  const unmeasured = (given?.cost ?? lengths).findIndex(Number.isNaN);
  if (unmeasured >= 0) {
    throw new InputError(
      `${table.where(unmeasured)}: it has no length and no coordinates to measure one by; add a cost or a length.`,
    );
  }
  if (!given && (pricing.insist || table.find("highway", "fclass") >= 0)) {
    return byProfile(table, lengths, pricing);
  }
  const { cost, costUnit } = given ?? { cost: lengths, costUnit: "unknown" as const };
  const flows = readFlows(table);
  const reverse = given && table.find("cost") >= 0 ? table.find("reverse_cost") : -1;
  // pgRouting's convention: a negative cost back means that there is no way back.
  const back =
    reverse < 0
      ? cost
      : table.numbers(reverse, { blank: Infinity }).map((value) => (value < 0 ? Infinity : value));
  const byLength = `${table.source} has no cost, time, speed or road class, so costs are lengths; add one, or choose the walk or bike profile.`;
  return {
    forward: cost.map((value, row) => (flows?.[row] === -1 && reverse < 0 ? Infinity : value)),
    backward: back.map((value, row) => (flows?.[row] === 1 && reverse < 0 ? Infinity : value)),
    costUnit,
    fromSpeeds: given?.fromSpeeds ?? false,
    directed: reverse >= 0 || (flows?.some((flow) => Math.abs(flow) === 1) ?? false),
    warnings: given ? [] : [byLength],
  };
}

/** Undefined unless every row has one; the first where OSMnx merged several ways. */
export function wayIdsOf(table: Table): Float64Array | undefined {
  const column = table.find("osm_id", "way_id");
  if (column < 0) return undefined;
  const ids = Float64Array.from(table.texts(column), (text) =>
    Number(listedValues(text)[0] || Number.NaN),
  );
  return ids.every(Number.isSafeInteger) ? ids : undefined;
}

export const CLOSED_LINKS = "links left out, for any reason";

export function noOpenLink({ source }: Table): InputError {
  return new InputError(
    `${source} has no link that can be travelled; choose another profile, or check its speeds and road classes.`,
  );
}

export function unknownUnit(source: string): InputError {
  return new InputError(
    `${source} states no coordinate system, so its lengths have no unit to apply a speed to; give one with --crs, or add costs.`,
  );
}

import type { Table } from "@hierx/geodata";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { isBlank, isEmptyColumn, listedValues } from "./cells.js";
import type { LinkOptions } from "./links.js";
import { columnFinder, nameOf, wordsOf } from "./names.js";

// How traffic flows on a link.
export const UNTOLD = 0;
export const ALONG = 1;
export const AGAINST = 2;
export const BOTH = 3;
export const SHUT = 4;
/** OSM's `reversible`: each way, but at different hours. */
export const IN_TURN = 5;

const YES = "yes true 1 y";
const NO = "no false 0";

const vocabulary = (words: Partial<Record<number, string>>): [string, number][] =>
  Object.entries(words).flatMap(([flow, list = ""]) =>
    list.split(" ").map((word): [string, number] => [word, Number(flow)]),
  );

/** What means the same in every convention. Values are compared without case, spaces or marks. */
const COMMON = vocabulary({
  [UNTOLD]: "unknown",
  [ALONG]: `${YES} ft ab forward forwards fwd along with positive oneway indirection`,
  [AGAINST]:
    "-1 tf ba reverse reversed backward backwards bwd against negative inoppositedirection",
  [BOTH]: `${NO} b both tw twoway bothways bothdirections bidirectional alternating`,
  [SHUT]: "nv closed neither",
  [IN_TURN]: "reversible",
});

/** GMNS's `directed` is only true or false. */
const DIRECTED = vocabulary({ [UNTOLD]: "unknown", [ALONG]: `${YES} t`, [BOTH]: `${NO} n f` });

const SURE_NAMES =
  "oneway is_oneway dir_travel directed directionality trafdir two_way bidirectional".split(" ");
/** These may hold points of the compass instead, so they count only if every value is understood. */
const VAGUE_NAMES =
  "direction dir travel_direction travel_dir traffic_direction traffic_dir flow_dir".split(" ");

function plainValue(text: string): string {
  if (isBlank(text)) return "unknown";
  const number = Number(text);
  return Number.isInteger(number) ? String(number) : text.toLowerCase().replace(/[\s_-]/g, "");
}

/** The meaning of letters and digits that differ between conventions, by the name and the other values. */
function localWords(
  table: Table,
  column: number,
  texts: string[],
  hasPair: boolean,
): [string, number][] {
  const name = wordsOf(table.names[column]).replaceAll("_", "");
  const values = new Set(texts.flatMap(listedValues).map(plainValue));
  const has = (...some: string[]): boolean => some.some((word) => values.has(word));
  if (/^(twoway|bidirectional)$/.test(name))
    return vocabulary({ [BOTH]: `${YES} t`, [ALONG]: `${NO} n f` });
  // New York's LION: with, against, two-way, pedestrian.
  if (name === "trafdir")
    return vocabulary({ [ALONG]: "w", [AGAINST]: "a", [BOTH]: "t", [SHUT]: "p" });
  const isOneWay = name.endsWith("oneway");
  const words: [string, number][] = [];
  // HERE and Geofabrik write F and T for directions. PostgreSQL writes f and t for false and true.
  const isLettered = has("b") || table.find("fclass") >= 0 || (!isOneWay && !has("true", "false"));
  if (isLettered) words.push(["f", ALONG], ["t", AGAINST]);
  else if (!texts.includes("F") && !texts.includes("T")) words.push(["f", BOTH], ["t", ALONG]);
  // ArcGIS, TomTom and HERE close a link with N.
  const hasCodes = has("ft", "tf") || (isLettered && has("f", "t"));
  if (name === "dirtravel" || (hasCodes && !has("y"))) words.push(["n", SHUT]);
  else if (isOneWay || has("y")) words.push(["n", BOTH]);
  // osm2pgrouting's numbers.
  if (hasPair && isOneWay) words.push(["2", BOTH], ["3", IN_TURN]);
  return words;
}

/** Each row's flow, and the rows whose value is not understood. */
function readFlows(table: Table, column: number, hasPair: boolean) {
  const texts = table.texts(column);
  const distinct = new Map(
    [...new Set(texts)].map((text) => [text, listedValues(text).map(plainValue)]),
  );
  const words = new Map(
    wordsOf(table.names[column]) === "directed"
      ? DIRECTED
      : [...COMMON, ...localWords(table, column, [...distinct.keys()], hasPair)],
  );
  const flowOf = new Map<string, number | undefined>();
  for (const [text, items] of distinct) {
    const flows = items.map((item) => words.get(item));
    // Where OSMnx merged a one-way street with another, the whole is one-way.
    const strictest = flows.find((flow) => flow !== BOTH && flow !== UNTOLD);
    flowOf.set(text, flows.includes(undefined) ? undefined : (strictest ?? flows[0] ?? UNTOLD));
  }
  const flows = new Uint8Array(texts.length);
  const unclear: number[] = [];
  for (let row = 0; row < texts.length; row++) {
    const flow = flowOf.get(texts[row]);
    if (flow === undefined) unclear.push(row);
    else flows[row] = flow;
  }
  return { flows, unclear };
}

export interface StatedFlows {
  column: number;
  flows: Uint8Array;
}

interface Context extends Pick<LinkOptions, "directed" | "directionColumn" | "tally"> {
  /** Whether each direction has a cost of its own. */
  hasPair: boolean;
  /** Whether the table holds OSM's tags, among which a rare slip is to be expected. */
  isOsm: boolean;
}

export function readDirectionColumn(table: Table, context: Context): StatedFlows | undefined {
  const { directed, directionColumn, hasPair, isOsm, tally } = context;
  const find = columnFinder(table);
  const filled = (names: string[]): number[] =>
    names
      .map((name) => find(name))
      .filter((column) => column >= 0 && !isEmptyColumn(table, column));
  const [column] =
    directionColumn === undefined ? filled(SURE_NAMES) : [table.require(directionColumn)];
  if (column === undefined) {
    for (const vague of filled(VAGUE_NAMES)) {
      const { flows, unclear } = readFlows(table, vague, hasPair);
      if (unclear.length > 0) continue;
      // A timetable's `direction` is 0 or 1 too.
      if (table.isNumeric(vague) && flows.includes(ALONG) && !flows.includes(AGAINST)) {
        table.warnings.push(
          `${table.source}: a 1 in column ${nameOf(table, vague)} was taken to make a link one-way; if it does not, give \`directed: false\` or rename the column.`,
        );
      }
      return { column: vague, flows };
    }
    return undefined;
  }
  const { flows, unclear } = readFlows(table, column, hasPair);
  const refuse = (row: number, why: string): InputError =>
    new InputError(
      `${table.where(row)}: ${table.names[column]} is ${quoted(table.text(column, row))}, ${why}.`,
    );
  if (directed !== false && unclear.length > (isOsm ? table.rowCount / 100 : 0)) {
    throw refuse(
      unclear[0],
      "which is unclear; write true (along the link), false (both ways) or -1 (against it), or choose another `directionColumn`",
    );
  }
  tally.add(`links with an unclear ${nameOf(table, column)}, taken as not stated`, unclear.length);
  const shut = flows.filter((flow) => flow === SHUT).length;
  if (2 * shut > flows.length && !flows.includes(BOTH) && !flows.includes(UNTOLD)) {
    throw refuse(
      flows.indexOf(SHUT),
      "which would close most links; write B where they are two-way, or else remove them",
    );
  }
  tally.add(`links that ${nameOf(table, column)} closes to traffic`, shut);
  return { column, flows };
}

import type { Coordinates, Geometries, Table } from "@hierx/geodata";
import { readTable } from "@hierx/geodata";
import { counted, quoted } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import { metresBetween } from "../network/distance.js";
import { tableIn } from "./folder.js";

interface Unit {
  name: string;
  spelling: RegExp;
  /** In metres, or metres a second. */
  size: number;
}

export interface GmnsConfig {
  crs?: string;
  length?: Unit;
  speed?: number;
}

interface Links {
  coordinates: Coordinates;
  from: Uint32Array;
  to: Uint32Array;
  shapes?: Geometries;
}

const LENGTHS: Unit[] = [
  { name: "metres", spelling: /^(m|met(re|er)s?)$/i, size: 1 },
  { name: "feet", spelling: /^(ft|foot|feet)$/i, size: 0.3048 },
  { name: "kilometres", spelling: /^(km|kilomet(re|er)s?)$/i, size: 1000 },
  { name: "miles", spelling: /^(mi|miles?)$/i, size: 1609.344 },
];
const SPEEDS: Unit[] = [
  { name: "km/h", spelling: /^(kph|km\/?h|kmph|km\/hr)$/i, size: 1 / 3.6 },
  { name: "mph", spelling: /^(mph|mi\/h)$/i, size: 1609.344 / 3600 },
  { name: "m/s", spelling: /^(m\/s|mps)$/i, size: 1 },
];

export async function readGmnsConfig(folder: string, options: RunOptions): Promise<GmnsConfig> {
  const file = await tableIn(folder, "config");
  const table = file ? await readTable(file, options) : undefined;
  if (!table?.rowCount) return {};
  const setting = (name: string): string =>
    table.find(name) < 0 ? "" : table.text(table.find(name), 0);
  const unit = (name: string, units: Unit[]): Unit | undefined => {
    const found = units.find(({ spelling }) => spelling.test(setting(name)));
    if (found || !setting(name)) return found;
    const known = units.map((each) => each.name).join(", ");
    throw new InputError(
      `${table.where(0)}: column "${name}" has ${quoted(setting(name))}; use one of ${known}.`,
    );
  };
  return {
    crs: setting("crs") || undefined,
    length: unit("long_length", LENGTHS),
    speed: unit("speed", SPEEDS)?.size,
  };
}

/** Along each link's shape, or straight between its nodes. */
function drawnMetres({ coordinates: { x, y }, from, to, shapes }: Links): Float64Array {
  return Float64Array.from(from, (start, row) => {
    if (!shapes?.types[row]) return metresBetween(x[start], y[start], x[to[row]], y[to[row]]);
    let metres = 0;
    const end = shapes.firstPoint[shapes.firstPart[row + 1]];
    for (let point = shapes.firstPoint[shapes.firstPart[row]] + 1; point < end; point++) {
      metres += metresBetween(
        shapes.x[point - 1],
        shapes.y[point - 1],
        shapes.x[point],
        shapes.y[point],
      );
    }
    return metres;
  });
}

/** Published networks misstate their unit of length, so it is checked against the map. */
function lengthUnit(
  table: Table,
  stated: Unit | undefined,
  lengths: Float64Array,
  drawn?: Float64Array,
): Unit {
  const ratios = drawn
    ?.map((metres, row) => metres / lengths[row])
    .filter((ratio) => ratio > 0 && ratio < Infinity);
  const typical = ratios?.sort()[ratios.length >> 1];
  // A road is at least as long as its drawing, give or take rounding, and seldom much longer.
  const fits = ({ size }: Unit): boolean =>
    !typical || (size > 0.8 * typical && size < 2.5 * typical);
  if (stated && fits(stated)) return stated;
  const unit = typical ? LENGTHS.find(fits) : undefined;
  if (!unit) {
    const problem = typical
      ? "has lengths that do not fit its coordinates in any usual unit"
      : "has lengths in no stated unit";
    throw new InputError(`${table.source} ${problem}; check long_length and crs in config.csv.`);
  }
  const despite = stated ? `, though config.csv says ${stated.name}` : "";
  table.warnings.push(
    `${table.source}: lengths were read as ${unit.name}, which fits the coordinates${despite}.`,
  );
  return unit;
}

export function linkMetres(table: Table, config: GmnsConfig, links: Links): Float64Array {
  const drawn = links.coordinates.kind === "lonlat" ? drawnMetres(links) : undefined;
  const column = drawn ? table.find("length") : table.require("length");
  if (drawn && column < 0) return drawn;
  const lengths = table.numbers(column, { min: 0, blank: drawn && Number.NaN });
  const measured = lengths.filter(Number.isNaN).length;
  if (drawn && measured === lengths.length) return drawn;
  if (measured > 0)
    table.warnings.push(
      `${table.source}: measured ${counted(measured, "link")} with no length on the map.`,
    );
  const { size } = lengthUnit(table, config.length, lengths, drawn);
  return lengths.map((length, row) => (drawn && Number.isNaN(length) ? drawn[row] : length * size));
}

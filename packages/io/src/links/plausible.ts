import type { Table } from "@hierx/geodata";
import { counted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { typical } from "./cells.js";
import { TIMES, type Unit } from "./names.js";

// Km/h. The typical link of a network is walked or driven; single links may be fast trains.
const USUAL = { slowest: 3, fastest: 160 };
const DOUBTFUL = { slowest: 0.5, fastest: 200 };
const FASTEST_LINK = 400;
const FASTEST_VEHICLE = 1000;
/** Beyond so many rows a spread of them is checked. */
const MOST_CHECKED = 200_000;

const kmh = (speed: number): string => `${Number(speed.toPrecision(3))} km/h`;

/** The one unit of time, if any, in which the typical link is travelled at a usual speed. */
export function fitTimeUnit(
  values: Float64Array,
  metresOf: (row: number) => number,
): Unit | undefined {
  const speed = typical(values.length, (row) => (3.6 * metresOf(row)) / values[row]) ?? 0;
  return TIMES.find(({ size }) => speed / size >= USUAL.slowest && speed / size <= USUAL.fastest);
}

export interface SpeedCheck {
  /** As in `column "speed", in km/h`. */
  source: string;
  /** Whether the column holds the speeds themselves. */
  isStated: boolean;
  kmhOf(row: number): number;
  /** The least that the speed can be, given how its figures were rounded. */
  leastKmhOf(row: number): number;
}

/** Warns of speeds that no traveller has, and refuses a column of speeds that no vehicle has. */
export function questionSpeeds(
  table: Table,
  { source, isStated, kmhOf, leastKmhOf }: SpeedCheck,
): void {
  const usual = typical(table.rowCount, kmhOf);
  if (usual === undefined) return;
  if (usual > DOUBTFUL.fastest || usual < DOUBTFUL.slowest) {
    const rename = isStated ? "speed_kph, speed_mph or speed_mps" : "seconds, minutes or hours";
    const message = `${table.source}: by ${source}, the typical link is travelled at ${kmh(usual)}; if the unit is another, name the column ${rename}, or choose another \`costColumn\`.`;
    if (isStated && usual > FASTEST_VEHICLE) throw new InputError(message);
    table.warnings.push(message);
    return;
  }
  const step = Math.ceil(table.rowCount / MOST_CHECKED);
  let [first, count] = [-1, 0];
  for (let row = 0; row < table.rowCount; row += step) {
    const speed = leastKmhOf(row);
    if (speed > FASTEST_LINK && speed < Infinity && count++ === 0) first = row;
  }
  if (count === 0) return;
  const links = `${step > 1 ? "about " : ""}${counted(count * step, "link")}`;
  table.warnings.push(
    `${table.where(first)}: by ${source}, it is travelled at ${kmh(kmhOf(first))}; check the ${links} above ${FASTEST_LINK} km/h.`,
  );
}

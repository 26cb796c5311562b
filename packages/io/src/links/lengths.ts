import { counted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { columnNumbers, typical } from "./cells.js";
import type { CostColumn } from "./cost-column.js";
import type { Drawing, Links } from "./links.js";
import { LENGTHS, nameOf, type Unit } from "./names.js";

export interface Lengths {
  /** NaN where a link has none. */
  values: Float64Array;
  /** What they are, as in `column "length", in metres`. */
  source: string;
}

const [METRES] = LENGTHS;

export function drawnLengths(count: number, drawing: Drawing): Lengths {
  const values = new Float64Array(count);
  for (let row = 0; row < count; row++) values[row] = drawing.lengthOf(row);
  const what = drawing.hasShapes ? "the lengths of the lines" : "straight lines between the nodes";
  return { values, source: `${what}, in ${drawing.inMetres ? "metres" : "the unit of x and y"}` };
}

/** Published networks misstate their unit of length, so it is checked against the map. */
export function fitLengths(
  links: Links,
  values: Float64Array,
  stated: Unit | undefined,
  isOsm: boolean,
) {
  const { drawing } = links;
  const metresEach = drawing?.inMetres
    ? typical(values.length, (row) => drawing.lengthOf(row) / values[row])
    : undefined;
  if (!metresEach) return { unit: stated, isChecked: false, stretch: 1 };
  // A road is at least as long as its drawing, give or take rounding, and seldom much longer. OSM's
  // tools write metres, so there only a gross misfit counts.
  const fits = ({ size }: Unit): boolean => size > 0.8 * metresEach && size < 2.5 * metresEach;
  const isTrusted = isOsm && stated === METRES && metresEach > 0.1 && metresEach < 3;
  const unit = stated && (isTrusted || fits(stated)) ? stated : LENGTHS.find(fits);
  return { unit, isChecked: true, stretch: (unit?.size ?? 0) / metresEach };
}

/** The lengths that speeds apply to: those that a column states, or else those of the drawing. */
export function linkMetres(links: Links, stated: CostColumn | undefined, isOsm: boolean): Lengths {
  const { table, drawing, standard } = links;
  const warn = (text: string): void => void table.warnings.push(`${table.source}: ${text}.`);
  const drawn = (): Lengths => {
    if (drawing?.inMetres) return drawnLengths(table.rowCount, drawing);
    // Degrees taken for metres would give plausible nonsense.
    throw new InputError(
      drawing
        ? `${table.source} states no coordinate system, so its lengths have no unit to apply a speed to; give the network's \`crs\`, or add costs.`
        : `${table.where(0)}: it has no length and no coordinates to measure one by; add a cost or a length.`,
    );
  };
  if (!stated) return drawn();
  const name = nameOf(table, stated.column);
  const values = columnNumbers(table, stated.column);
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0) {
    throw new InputError(
      `${table.where(negative)}: column ${name} is negative; give a length of 0 or more.`,
    );
  }
  const said = stated.unit ?? standard?.length ?? (isOsm && !standard ? METRES : undefined);
  const { unit: found, isChecked, stretch } = fitLengths(links, values, said, isOsm);
  if (!found && standard) {
    const problem = isChecked
      ? "that do not fit its coordinates in any usual unit"
      : "in no stated unit";
    throw new InputError(
      `${table.source} has lengths ${problem}; check long_length and crs in ${standard.unitsFile}.`,
    );
  }
  if (!found && drawing?.hasShapes && drawing.inMetres) {
    warn(`column ${name} does not fit the lines in any usual unit, so they were measured instead`);
    return drawn();
  }
  const unit = found ?? said ?? METRES;
  if (!found) {
    warn(
      `column ${name} ${isChecked ? "does not fit the coordinates" : "states no unit"}, and was taken as ${unit.name}; to change that, name it length_km, length_mi or length_ft`,
    );
  } else if (unit !== (said ?? (standard ? undefined : METRES))) {
    const despite = standard?.length
      ? `, though ${standard.unitsFile} says ${standard.length.name}`
      : "";
    warn(`the lengths in ${name} were read as ${unit.name}, which fits the coordinates${despite}`);
  } else if (drawing?.hasShapes && stretch > 1.25) {
    // As when a GIS has measured them in Web Mercator.
    warn(
      `the lengths in ${name} are about ${stretch.toFixed(1)} times those of the lines; remove the column to have the lines measured`,
    );
  }
  let measured = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row]) || !drawing?.inMetres) values[row] *= unit.size;
    else {
      values[row] = drawing.lengthOf(row);
      measured++;
    }
  }
  if (measured > 0) warn(`measured ${counted(measured, "link")} with no length on the map`);
  return { values, source: `column ${name}, in ${unit.name}` };
}

/** Each link's metres where they are known beyond doubt, to judge its time by. */
export function sureMetres(
  { table, drawing, standard }: Links,
  stated: CostColumn | undefined,
  isOsm: boolean,
): ((row: number) => number) | undefined {
  if (drawing?.inMetres) return drawing.lengthOf;
  const unit = stated?.unit ?? standard?.length ?? (isOsm ? METRES : undefined);
  if (!stated || !unit || !table.isNumeric(stated.column)) return undefined;
  const values = columnNumbers(table, stated.column);
  return (row) => values[row] * unit.size;
}

export function noLength({ table }: Links, row: number): InputError {
  return new InputError(
    `${table.where(row)}: it has no length and no coordinates to measure one by; add a cost or a length.`,
  );
}

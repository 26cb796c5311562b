import { datumKey } from "./description.js";
import type { Shift } from "./shifts.js";
import table from "./systems.json";

// systems.json is made by scripts/crs-table.mjs, which keeps only what agrees with GDAL.
const systems: Record<string, string | undefined> = table.systems;
const datums: Record<string, number | undefined> = table.datums;

const own = <T>(record: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

function shiftsNumbered(number: number): Shift[] {
  return table.shifts[number]
    .split(";")
    .filter(Boolean)
    .map((row) => {
      const values = row.split(" ").map(Number);
      return {
        area: values.slice(0, 4),
        accuracy: values[4],
        offshore: values[5] === 1,
        parameters: values.slice(6),
      };
    });
}

/** A code such as `EPSG:27700`. Its row is a template of PROJ text, its shifts, and the template's values. */
export function listedSystem(code = ""): { text: string; shifts: Shift[] } | undefined {
  const row = own(systems, code.replace(/^EPSG:/, ""));
  if (!row) return undefined;
  const [template, shifts, ...values] = row.split(" ");
  const text = table.templates[Number(template)].replaceAll("?", () => values.shift() ?? "");
  return { text, shifts: shiftsNumbered(Number(shifts)) };
}

/** By the datum's number, or its name as EPSG or Esri spells it. */
export const shiftsOfDatum = (datum = ""): Shift[] =>
  shiftsNumbered(own(datums, datumKey(datum)) ?? 0);

import { datumKey } from "./description.js";
import table from "./systems.json";

// systems.json is made by scripts/crs-table.mjs, which keeps only what agrees with GDAL.
const systems: Record<string, string | undefined> = table.systems;
const datums: Record<string, number | undefined> = table.datums;
const byName: Record<string, string | undefined> = table.byName;

const own = <T>(record: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

/** PROJ text for a code such as `EPSG:27700`. A row is a template, a shift and the template's values. */
export function definitionOf(code: string): string | undefined {
  const row = own(systems, code.replace(/^EPSG:/, ""));
  if (!row) return undefined;
  const [template, shift, ...values] = row.split(" ");
  const text = table.templates[Number(template)].replaceAll("?", () => values.shift() ?? "");
  return shift === "0" ? text : `${text} +towgs84=${table.shifts[Number(shift)]}`;
}

/** The Helmert shift to WGS 84 for the name of a datum, as EPSG or Esri spells it. */
export const shiftOf = (datum: string): string => table.shifts[own(datums, datumKey(datum)) ?? 0];

/** The code to go by for a system whose .prj text the projection library gets wrong. */
export const codeToUseFor = (name: string): string | undefined => own(byName, name);

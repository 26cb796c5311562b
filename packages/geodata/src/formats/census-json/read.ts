// What the US Census API answers: a list of rows, of which the first names the columns.
import { InputError } from "@hierx/graph";
import { fieldTable, type StoredLayer } from "../../geometry/stored-layer.js";

/** The parts of a GEOID, from the largest area down. */
const LEVELS = ["state", "county", "tract", "block group", "block"];

function rowsOf(bytes: Buffer, source: string): unknown[][] {
  try {
    const rows: unknown[][] = JSON.parse(bytes.toString().trim());
    if (rows.every((row) => Array.isArray(row) && row.length === rows[0].length)) return rows;
  } catch {
    // The refusal below serves for both.
  }
  throw new InputError(`${source} is not a JSON list of equally long rows; download it again.`);
}

export function parseCensusJson(bytes: Buffer, source: string): StoredLayer {
  const [header, ...rows] = rowsOf(bytes, source);
  const fields = new Map(header.map((name, at) => [String(name), rows.map((row) => row[at])]));
  // A block's code begins with the digit of its group.
  const levels = LEVELS.filter(
    (level) => fields.has(level) && !(level === "block group" && fields.has("block")),
  );
  const isNested = levels[0] === "state" && levels.includes(String(header.at(-1)));
  if (isNested && !fields.has("GEO_ID") && !fields.has("GEOID")) {
    fields.set(
      "GEOID",
      rows.map((_, row) => levels.map((level) => fields.get(level)?.[row]).join("")),
    );
  }
  return { table: fieldTable(source, rows.length, fields) };
}

import { type RowWriter, type StreamOptions, streamRows } from "../../files/stream.js";
import type { Features } from "../../geometry/features.js";
import { writeWktCell } from "../../geometry/text-write.js";
import { guardFormula } from "./formula-guard.js";

const COMMA = 44;
const LF = 10;

function csvText(text: string): string {
  const safe = guardFormula(text);
  // Semicolons and tabs too, since a spreadsheet in another locale splits at them.
  return /[",;\t\r\n]|^[\s#]|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Geometries, if there are any, go in a last column as WKT. */
export function writeCsv(path: string, features: Features, options: StreamOptions): Promise<void> {
  const { count, fields, geometries } = features;
  const names = [...fields.map(({ name }) => csvText(name)), ...(geometries ? ["wkt"] : [])];
  const row: RowWriter["row"] = (out, index) => {
    for (let column = 0; column < fields.length; column++) {
      const field = fields[column];
      if (column > 0) out.byte(COMMA);
      if (field.type === "text") out.text(csvText(field.values[index]));
      else {
        const value = field.values[index];
        if (!Number.isFinite(value)) continue;
        if (field.type === "number") out.rounded(value);
        else out.exact(value);
      }
    }
    if (geometries) {
      out.byte(COMMA);
      writeWktCell(out, geometries, index);
    }
    out.byte(LF);
  };
  return streamRows(
    path,
    { count, row, start: (out) => out.text(`${names.join(",")}\n`) },
    options,
  );
}

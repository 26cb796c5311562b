import { type RowWriter, type StreamOptions, streamRows } from "../../files/stream.js";
import type { Features } from "../../geometry/features.js";
import { writeJsonGeometry } from "../../geometry/text-write.js";

// Without it a GIS would take the user's own x and y for degrees.
const PLANE = JSON.stringify({
  type: "name",
  properties: { name: 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]' },
});

export function writeGeoJson(path: string, features: Features, options: StreamOptions) {
  const { count, fields, geometries } = features;
  const keys = fields.map(({ name }, column) => `${column ? "," : ""}${JSON.stringify(name)}:`);
  const crs = geometries?.kind === "plane" ? `"crs":${PLANE},` : "";
  const writer: RowWriter = {
    count,
    start: (out) => out.text(`{"type":"FeatureCollection",${crs}"features":[\n`),
    row(out, row) {
      out.text('{"type":"Feature","properties":{');
      for (let column = 0; column < fields.length; column++) {
        const field = fields[column];
        out.text(keys[column]);
        if (field.type === "text") out.text(JSON.stringify(field.values[row]));
        else if (!Number.isFinite(field.values[row])) out.text("null");
        else if (field.type === "number") out.rounded(field.values[row]);
        else out.exact(field.values[row]);
      }
      out.text('},"geometry":');
      if (geometries) writeJsonGeometry(out, geometries, row);
      else out.text("null");
      out.text(row + 1 < count ? "},\n" : "}\n");
    },
    end: (out) => out.text("]}\n"),
  };
  return streamRows(path, writer, options);
}

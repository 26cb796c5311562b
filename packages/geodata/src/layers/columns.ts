import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import type { Coordinates } from "../geometry/geometries.js";
import { pointGeometries } from "../geometry/geometries.js";
import { collectGeometries, type StoredLayer } from "../geometry/stored-layer.js";
import { isWkt, readWkt } from "../geometry/wkt-read.js";
import { LAT, LON, WKT, X, Y } from "../tables/names.js";
import type { Table } from "../tables/table.js";

export interface CoordinateColumns {
  kind: Coordinates["kind"];
  columns: [number, number];
}

/** Longitude and latitude where a table has both kinds, unless `prefer` says otherwise. */
export function coordinateColumns(
  table: Table,
  prefer: Coordinates["kind"] = "lonlat",
): CoordinateColumns | undefined {
  const pairs: CoordinateColumns[] = [
    { kind: "lonlat", columns: [table.find(...LON), table.find(...LAT)] },
    { kind: "plane", columns: [table.find(...X), table.find(...Y)] },
  ];
  const whole = pairs.filter(({ columns }) => Math.min(...columns) >= 0);
  if (whole.length > 0) return whole.find(({ kind }) => kind === prefer) ?? whole[0];
  const half = Math.max(...pairs[0].columns);
  if (half < 0) return undefined;
  const lacking = pairs[0].columns[0] < 0 ? "longitude" : "latitude";
  throw new InputError(
    `${table.source} has the column ${quoted(table.names[half])} but no ${lacking}; add it, or name the two lon and lat.`,
  );
}

/** Finds a plain table's geometry in a WKT column or a pair of coordinate columns. */
export function tableLayer(table: Table, prefer?: Coordinates["kind"]): StoredLayer {
  const wkt = table.find(...WKT);
  const texts = wkt < 0 ? [] : table.texts(wkt);
  const example = texts.find(Boolean) ?? "";
  if (isWkt(example)) {
    const geometries = collectGeometries(table.rowCount, table.where, (builder, row) => {
      if (texts[row]) readWkt(texts[row], builder);
    });
    const srid = /^SRID=(\d+)/i.exec(example)?.[1];
    return { table, geometries, crs: srid && `EPSG:${srid}`, degrees: "likely" };
  }
  const pair = coordinateColumns(table, prefer);
  if (!pair) return { table };
  const [x, y] = pair.columns.map((column) => table.numbers(column, { blank: Number.NaN }));
  // A row with neither coordinate has no geometry. One with half a position is a mistake.
  const half = x.findIndex((value, row) => Number.isNaN(value) !== Number.isNaN(y[row]));
  if (half >= 0) {
    const name = table.names[pair.columns[Number.isNaN(x[half]) ? 0 : 1]];
    throw new InputError(
      `${table.where(half)}: column ${quoted(name)} has no number; give both coordinates or remove the row.`,
    );
  }
  const geometries = pointGeometries({ kind: "plane", x, y });
  return { table, geometries, degrees: pair.kind === "lonlat" ? "certain" : undefined };
}

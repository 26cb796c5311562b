import type { Geometries, Table } from "@hierx/geodata";
import { collectGeometries, featureOfPoint, readWkt, toLonLat, WKT } from "@hierx/geodata/internal";
import { isBlank, sampleTexts } from "../links/cells.js";

/** The column that draws each link as WKT, or -1. */
export function shapeColumn(table: Table): number {
  const column = table.find(...WKT);
  return column >= 0 && /LINESTRING/i.test(sampleTexts(table, column)[0] ?? "") ? column : -1;
}

/** A shape for each row that has WKT, in degrees if `crs` is given. Undefined if none has. */
export async function readShapes(
  table: Table,
  textOf: (row: number) => string,
  crs?: string,
): Promise<Geometries | undefined> {
  const shapes = collectGeometries(table.rowCount, table.where, (builder, row) => {
    const text = textOf(row);
    if (!isBlank(text)) readWkt(text, builder);
  });
  if (shapes.x.length === 0) return undefined;
  if (crs) await shapesToDegrees(table, shapes, crs);
  return shapes;
}

export async function shapesToDegrees(
  table: Table,
  shapes: Geometries,
  crs: string,
): Promise<void> {
  await toLonLat(shapes, crs, table.source, (point) => table.where(featureOfPoint(shapes, point)));
}

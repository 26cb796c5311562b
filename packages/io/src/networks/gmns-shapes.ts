import type { Table } from "@hierx/geodata";
import { createIdIndex, type Geometries, readTable } from "@hierx/geodata";
import { collectGeometries, featureOfPoint, readWkt, toLonLat } from "@hierx/geodata/internal";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import { tableIn } from "./folder.js";

/** Each link's WKT: its own, or the one in geometry.csv that it refers to. */
async function shapeTexts(folder: string, links: Table, options: RunOptions): Promise<string[]> {
  const [own, reference] = [links.find("geometry"), links.find("geometry_id")];
  const texts: string[] = own < 0 ? new Array(links.rowCount).fill("") : links.texts(own);
  const file = reference < 0 ? undefined : await tableIn(folder, "geometry");
  if (!file) return texts;
  const shared = await readTable(file, options);
  const index = createIdIndex(shared.ids(shared.require("geometry_id")));
  const column = shared.require("geometry");
  return links.texts(reference).map((id, row) => {
    if (texts[row] || !id) return texts[row];
    const found = index.find(id);
    if (found >= 0) return shared.text(column, found);
    throw new InputError(
      `${links.where(row)}: the geometry ${quoted(id)} is not in ${file}; add it or clear the cell.`,
    );
  });
}

export async function linkShapes(
  folder: string,
  links: Table,
  crs: string | undefined,
  options: RunOptions,
): Promise<Geometries | undefined> {
  const texts = await shapeTexts(folder, links, options);
  if (!texts.some(Boolean)) return undefined;
  const shapes = collectGeometries(links.rowCount, links.where, (builder, row) => {
    if (texts[row]) readWkt(texts[row], builder);
  });
  if (crs)
    await toLonLat(shapes, crs, links.source, (point) =>
      links.where(featureOfPoint(shapes, point)),
    );
  return shapes;
}

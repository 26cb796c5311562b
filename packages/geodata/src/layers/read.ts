import { isLocal } from "../crs/description.js";
import { fitsDegrees, toLonLat } from "../crs/locate.js";
import { usableCrs } from "../crs/projection.js";
import { featureOfPoint, type Geometries } from "../geometry/geometries.js";
import type { LayerOptions, StoredLayer } from "../geometry/stored-layer.js";
import type { Table } from "../tables/table.js";
import { readStoredLayer } from "./detect.js";

/** A table, with a geometry for each row if the file has any. */
export interface Layer {
  table: Table;
  /** In WGS 84 where the system is known, else on the plane. */
  geometries?: Geometries;
}

async function systemOf(
  layer: StoredLayer,
  geometries: Geometries,
  given?: string,
): Promise<string | undefined> {
  const { crs, degrees, table } = layer;
  if (crs) return isLocal(crs) ? given : usableCrs(crs, given, table.source, table.warnings);
  // One `crs` serves all the files of a run, so it must not touch those that are in degrees.
  if (degrees && fitsDegrees(geometries)) return "EPSG:4326";
  const isSwapped = degrees && fitsDegrees({ x: geometries.y, y: geometries.x });
  return given ?? (degrees === "certain" || isSwapped ? "EPSG:4326" : undefined);
}

/**
 * Reads CSV, xlsx, GeoJSON, a shapefile (zipped too), GeoPackage, FlatGeobuf or Parquet.
 * `file#name` chooses among several layers or sheets.
 */
export async function readLayer(path: string, options: LayerOptions = {}): Promise<Layer> {
  const layer = await readStoredLayer(path, options);
  const { table, geometries } = layer;
  options.signal?.throwIfAborted();
  if (!geometries || (geometries.count > 0 && geometries.x.length === 0)) return { table };
  const stays = options.plane && layer.degrees !== "certain";
  const crs = stays ? undefined : await systemOf(layer, geometries, options.crs);
  if (crs === undefined) return { table, geometries };
  const where = (point: number): string => table.where(featureOfPoint(geometries, point));
  table.warnings.push(...(await toLonLat(geometries, crs, table.source, where)));
  return { table, geometries: { ...geometries, kind: "lonlat" } };
}

import { listed, quoted } from "../base/phrases.js";
import { describe, isLocal } from "../crs/description.js";
import { fitsDegrees, toLonLat } from "../crs/locate.js";
import { projectionFor, usableCrs } from "../crs/projection.js";
import { featureOfPoint, type Geometries } from "../geometry/geometries.js";
import type { LayerOptions, StoredLayer } from "../geometry/stored-layer.js";
import type { Table } from "../tables/table.js";
import { readStoredLayer } from "./detect.js";
import { cellShapes } from "./grid-cells.js";
import { type PositionedLayer, withPositions } from "./positions.js";

/** A table, with a geometry for each row if the file has any. */
export interface Layer {
  table: Table;
  /** In WGS 84 where the system is known, else on the plane. */
  geometries?: Geometries;
  /** The columns that the geometries were made from, if the file has no shapes of its own. */
  positionColumns?: string[];
}

async function systemOf(
  layer: StoredLayer,
  geometries: Geometries,
  given?: string,
): Promise<string | undefined> {
  const { spelledCrs, degrees, table } = layer;
  const isKnown = (code: string) => projectionFor(code, table.source).then(Boolean, () => false);
  const crs = spelledCrs && layer.crs && !(await isKnown(layer.crs)) ? spelledCrs : layer.crs;
  if (crs) return isLocal(crs) ? given : usableCrs(crs, given, table.source, table.warnings);
  // One `crs` serves all the files of a run, so it must not touch those that are in degrees.
  if (degrees && fitsDegrees(geometries)) return "EPSG:4326";
  const isSwapped = degrees && fitsDegrees({ x: geometries.y, y: geometries.x });
  return given ?? (degrees === "certain" || isSwapped ? "EPSG:4326" : undefined);
}

export interface LocateOptions extends LayerOptions {
  /** West, south, east and north. Grid cells that do not lie there stay points, which is quicker. */
  within?: readonly number[];
}

/** Converts the shapes of a layer to WGS 84, where their system is known. */
export async function locateLayer(layer: PositionedLayer, options: LocateOptions): Promise<Layer> {
  const { table, geometries, cells } = layer;
  const positionColumns = layer.columns?.map((column) => table.names[column]);
  options.signal?.throwIfAborted();
  if (!geometries || (geometries.count > 0 && geometries.x.length === 0)) return { table };
  const stays = options.plane && layer.degrees !== "certain";
  const crs = stays ? undefined : await systemOf(layer, geometries, options.crs);
  const convert = async (shapes: Geometries): Promise<Geometries> => {
    if (crs === undefined) return shapes;
    const where = (point: number): string => table.where(featureOfPoint(shapes, point));
    const warnings = await toLonLat(shapes, crs, table.source, where);
    table.warnings.push(...warnings.filter((warning) => !table.warnings.includes(warning)));
    return { ...shapes, kind: "lonlat" };
  };
  const converted = await convert(geometries);
  const drawn = cells && cellShapes(cells, converted, options.within);
  if (layer.guessed) {
    const names = listed(positionColumns ?? []);
    const system =
      crs === undefined
        ? ""
        : crs === "EPSG:4326"
          ? ", in degrees"
          : `, in ${quoted(describe(crs).name)}`;
    table.warnings.push(
      `${table.source}: positions were taken from ${cells ? `the ${cells.scheme} cells in ` : ""}${names}${system}.`,
    );
  }
  return { table, geometries: drawn ? await convert(drawn) : converted, positionColumns };
}

/**
 * Reads CSV, xlsx, GeoJSON, a shapefile (zipped too), GeoPackage, FlatGeobuf or Parquet.
 * `file#name` chooses among several layers or sheets.
 */
export async function readLayer(path: string, options: LayerOptions = {}): Promise<Layer> {
  return locateLayer(await withPositions(await readStoredLayer(path, options), options), options);
}

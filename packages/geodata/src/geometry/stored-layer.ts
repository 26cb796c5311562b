import { InputError, type RunOptions } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import { valueCells } from "../tables/cells.js";
import { createTable, type Table } from "../tables/table.js";
import { type Geometries, GeometryBuilder, GeometryFault } from "./geometries.js";

export interface LayerOptions extends RunOptions {
  /** The coordinate system of a file that does not state its own, such as `EPSG:27700`. */
  crs?: string;
  /** The columns of x or longitude and of y or latitude, where their names are not recognised. */
  coordinateColumns?: readonly [x: string, y: string];
  /** Leaves coordinates as they are stored, for use with a network on a plane. */
  plane?: boolean;
}

/** A layer as a format's reader returns it, with its coordinates untouched. */
export interface StoredLayer {
  table: Table;
  geometries?: Geometries;
  /** The system that the file states. */
  crs?: string;
  /** The same system spelled out, for when `crs` is a code that is not known. */
  spelledCrs?: string;
  /** Set when the format or the column names imply degrees without stating a system. */
  degrees?: "certain" | "likely";
}

/** Runs `add` for each feature, and reports a fault in a geometry with its place. */
export function collectGeometries(
  count: number,
  where: (feature: number) => string,
  add: (builder: GeometryBuilder, feature: number) => void,
): Geometries {
  const builder = new GeometryBuilder();
  try {
    for (let feature = 0; feature < count; feature++) {
      add(builder, feature);
      builder.endFeature();
    }
  } catch (error) {
    if (!(error instanceof GeometryFault)) throw error;
    throw new InputError(`${where(builder.count)}: ${error.message}.`);
  }
  return builder.finish();
}

export function fieldTable(
  source: string,
  rowCount: number,
  fields: ReadonlyMap<string, ArrayLike<unknown>>,
  garbled = false,
): Table {
  const columns = [...fields.values()].map(valueCells);
  return createTable({
    source,
    rowCount,
    garbled,
    names: [...fields.keys()],
    cells: (at) => columns[at],
  });
}

/** Turns whatever a library throws at a damaged file into a sentence. */
export async function guarded<T>(
  source: string,
  format: string,
  read: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  try {
    return await read();
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    const reason = quoted(String((error as Error)?.message ?? error), 60);
    throw new InputError(
      `${source} is damaged, or is a kind of ${format} that cannot be read (${reason}); export it again.`,
      { cause: error },
    );
  }
}

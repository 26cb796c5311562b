import { InputError, type RunOptions } from "@hierx/graph";
import {
  type Coordinates,
  type Ids,
  type Network,
  type PlacedOrigins,
  sampleField,
  type Unplaced,
  writeEdgeResult,
  writeResult,
} from "@hierx/io";
import { onlyAt } from "../nodes.js";

interface Values {
  name: string;
  values: Float64Array;
}

/** A row for every zone, or for each of the `origins` asked for. A value that is not finite is missing. */
export interface ResultTable {
  ids: Ids;
  coordinates?: Coordinates;
  columns: Values[];
}

export interface WriteOptions extends RunOptions {
  /** Default `nodes`. An edge gets the mean of its ends. */
  as?: "nodes" | "edges";
  /** For a map, which shows one field: its name. Default: the first. */
  field?: string;
  /** For a map. Default: what the field is. */
  title?: string;
  /** For a map: the activity's source. It follows the network's own credit. */
  credit?: string;
  /** Of a `.png`, in pixels, from 400 to 8,000. Default 1,800. */
  width?: number;
  /** What a `.png` shows: west, south, east and north. Default: the network. */
  bounds?: readonly [number, number, number, number];
}

export interface Written {
  table(): ResultTable;
  /**
   * A table, a layer or a map (`.png`, `.html`, `.pmtiles`), by the extension. The file appears
   * whole or not at all.
   */
  write(path: string, options?: WriteOptions): Promise<void>;
  /** The rows of activity files that could not be placed, or not wholly. */
  unplaced: Unplaced;
}

export interface MapData {
  network: Network;
  /** NaN at nodes that have no value. */
  values: Float64Array;
  title: string;
  formula: string;
  error?: { rmse: number; bias: number; samples: number; exact?: boolean; of?: string };
  diverging?: boolean;
}

interface Choice {
  zones?: Uint32Array;
  origins?: PlacedOrigins;
  /** The nodes that have values. Default: all. */
  valued?: Uint32Array;
  unplaced: Unplaced;
}

const pick = (values: Float64Array, nodes: Uint32Array): Float64Array =>
  Float64Array.from(nodes, (node) => values[node]);

type Maps = ReadonlyMap<string, () => MapData>;

const MAP_FILE = /\.(png|html|pmtiles)$/i;

async function writeAsMap(path: string, maps: Maps, options: WriteOptions): Promise<void> {
  const names = [...maps.keys()];
  const { field = names[0], title, credit, width, bounds, signal, onProgress } = options;
  const data = maps.get(field)?.();
  if (!data) {
    throw new InputError(
      `There is no field "${field}" to map; \`field\` can be ${names.join(", ")}.`,
    );
  }
  const { writeMap } = await import("@hierx/map");
  const caption = { title: title ?? data.title, credit };
  await writeMap(path, { ...data, ...caption, width, bounds, signal, onProgress });
}

/** Shows values per node as a table, a file or a map. Nodes beyond the network's are points of a walk. */
export class Rows {
  constructor(
    private readonly network: Network,
    private readonly choice: Choice,
  ) {}

  readonly onNodes = <Column extends { values: Float64Array }>(column: Column): Column => {
    const { nodeCount } = this.network;
    const isLonger = column.values.length > nodeCount;
    return isLonger ? { ...column, values: column.values.slice(0, nodeCount) } : column;
  };

  map({ title, formula, error, values }: Omit<MapData, "network">): MapData {
    const shown = this.masked(values).map((value) => (Number.isFinite(value) ? value : Number.NaN));
    return { network: this.network, values: shown, title, formula, error };
  }

  /** `maps` holds what can be drawn, by the name of its field. */
  written(columns: readonly Values[], maps: Maps): Written {
    const { origins, unplaced } = this.choice;
    const write = async (path: string, options: WriteOptions = {}): Promise<void> => {
      if (MAP_FILE.test(path)) return writeAsMap(path, maps, options);
      if (options.as !== "edges") {
        return writeResult(
          path,
          { ...this.table(columns), geometries: origins?.geometries },
          options,
        );
      }
      if (origins)
        throw new InputError("A result is either at its origins or on the edges; ask for one.");
      const masked = columns.map(({ name, values }) => ({ name, values: this.masked(values) }));
      return writeEdgeResult(path, { network: this.network, columns: masked }, options);
    };
    return { table: () => this.table(columns), write, unplaced };
  }

  private masked(values: Float64Array): Float64Array {
    return onlyAt(values, this.choice.valued, Number.NaN).subarray(0, this.network.nodeCount);
  }

  private table(columns: readonly Values[]): ResultTable {
    const { zones, origins } = this.choice;
    const { ids, coordinates, nodeCount } = this.network;
    const each = (convert: (values: Float64Array) => Float64Array): Values[] =>
      columns.map(({ name, values }) => ({ name, values: convert(values) }));
    if (origins) {
      const sampled = each((values) => sampleField(origins, values));
      return { ids: origins.ids, coordinates: origins.coordinates, columns: sampled };
    }
    if (!zones)
      return { ids, coordinates, columns: each((values) => values.subarray(0, nodeCount)) };
    return {
      ids: ids instanceof Float64Array ? pick(ids, zones) : Array.from(zones, (node) => ids[node]),
      coordinates: coordinates && {
        kind: coordinates.kind,
        x: pick(coordinates.x, zones),
        y: pick(coordinates.y, zones),
      },
      columns: each((values) => pick(values, zones)),
    };
  }
}

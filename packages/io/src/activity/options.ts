import type { Coordinates, Geometries, Ids, Points } from "@hierx/geodata";
import type { RunOptions } from "@hierx/graph";
import type { BuildingUse } from "../buildings/tags.js";
import type { Network } from "../network/network.js";
import type { SnapOptions } from "../snap/snapper.js";

export interface ActivityColumn {
  name: string;
  /** Default: guessed from the name. */
  use?: BuildingUse;
  /** For a rate such as income: the column that weights it. Nodes get the weighted mean. */
  meanBy?: string;
}

export interface PlacementOptions extends SnapOptions, RunOptions {
  /** Rows with node ids, points, polygons, a raster, or a table to be joined to `areas`. */
  file: string;
  /** The rows themselves, in memory. `file` is then only what messages call them. */
  points?: Points;
  /** The columns of x or longitude and of y or latitude, where their names are not recognised. */
  coordinateColumns?: readonly [x: string, y: string];
  /** A layer of polygons or points for the rows of `file`. */
  areas?: string;
  /** The join column, as `name` or `table=areas`. Default: the columns that share the most codes. */
  key?: string;
  /** The coordinate system of a file that does not state its own, such as `EPSG:27700`. */
  crs?: string;
  /** An OSM file whose buildings share out each area. Without it the streets do. */
  buildingsFrom?: string;
  /** For an area that reaches beyond the network: place the covered `share` (default), or `all`. */
  partial?: "share" | "all";
  /**
   * Charges the walk to the road, at this cost for each metre or unit of the plane. Every point then
   * becomes a node of its own in the `network` that is returned.
   */
  walkCost?: number;
}

export interface ActivityOptions extends PlacementOptions {
  /** Default: `count`, which is 1 for each row of a list of places that has no counts. */
  columns?: readonly (string | ActivityColumn)[];
}

export interface PlacedColumn {
  name: string;
  /** One value for each node. */
  values: Float64Array;
  /**
   * The total of the file, or of its rows for `areas` if it is mostly about others;
   * for a mean, that of its weights. It is `assigned + unplaced`.
   */
  input: number;
  assigned: number;
  unplaced: number;
}

/** The rows that were not placed, or not wholly, with what is missing of each column. */
export interface Unplaced {
  ids: string[];
  reasons: string[];
  columns: { name: string; values: Float64Array }[];
}

export interface PlacedActivity {
  /** The network that was given, or with `walkCost` an extension of it. */
  network: Network;
  columns: PlacedColumn[];
  unplaced: Unplaced;
  warnings: string[];
}

export interface OriginOptions extends PlacementOptions {
  /** The column of `file` that names each origin. Default: the key, `id`, a code or a name. */
  id?: string;
  /** One value for each node, such as population, by which an area's mean is weighted. */
  weights?: ArrayLike<number>;
}

/** Origin `i` is the mean of `nodes` by `shares`, from `first[i]` up to `first[i + 1]`. */
export interface PlacedOrigins {
  /** The network that was given, or with `walkCost` an extension of it. */
  network: Network;
  ids: Ids;
  /** Of each point, or of a place inside each area. */
  coordinates?: Coordinates;
  /** The shapes that the file gave. */
  geometries?: Geometries;
  first: Uint32Array;
  nodes: Uint32Array;
  shares: Float64Array;
  /** The mean distance to the network; NaN for an origin that was not placed. */
  distance: Float64Array;
  unplaced: Unplaced;
  warnings: string[];
}

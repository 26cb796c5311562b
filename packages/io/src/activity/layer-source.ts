import type { Table } from "@hierx/geodata";
import {
  ID,
  likelyPairs,
  memoryLayer,
  nameKey,
  type PositionedLayer,
  readStoredLayer,
  type StoredLayer,
} from "@hierx/geodata/internal";
import { counted, listed } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { BuildingUse } from "../buildings/tags.js";
import { joinAreas } from "../census/join.js";
import type { Network } from "../network/network.js";
import { locateFor, positionsFor, readLayerFor } from "../snap/network-layer.js";
import { located } from "../snap/surface.js";
import { amountColumns, idColumn, stopsWarning } from "./column-roles.js";
import { nodesById, ownNodes, positionAdvice } from "./node-rows.js";
import type { OriginOptions } from "./options.js";
import { type Places, ROW_COUNT, type Source } from "./source.js";
import { windowAround } from "./window.js";

export interface SourceOptions extends OriginOptions {
  /** Set when the shapes of rows that lie far from the network are of no use. */
  nearOnly?: boolean;
}

/** Where the rows are, and by which of their columns. */
interface Found {
  places: Places;
  used: number[];
  /** The column that names each row, if finding the places settled that. */
  key?: number;
  elsewhere?: Uint8Array;
  warnings?: string[];
}

/** Whether ids are to go before columns that were only guessed to be positions. */
function idsGoFirst(
  network: Network,
  layer: PositionedLayer,
  column: number,
  crs?: string,
): boolean {
  const { table, cells, degrees } = layer;
  if (!layer.guessed || column < 0 || network.inventedIds) return false;
  const isPlane = network.coordinates?.kind === "plane";
  const fits = degrees === "certain" ? !isPlane : isPlane || (layer.crs ?? crs) !== undefined;
  if (fits && cells?.column !== column) return false;
  const known = new Set(Array.from(network.ids as ArrayLike<unknown>, String));
  return table.texts(column).every((id) => known.has(id));
}

async function ownPlaces(
  network: Network,
  stored: StoredLayer,
  options: SourceOptions,
): Promise<Found> {
  const { table } = stored;
  const key = options.key === undefined ? undefined : table.require(options.key);
  const column = key ?? table.find(...ID);
  const layer = await positionsFor(network, stored, options);
  const used = [column, ...(layer.columns ?? [])];
  const byId =
    column >= 0 && (!network.coordinates || idsGoFirst(network, layer, column, options.crs));
  if (layer.geometries && !byId) {
    const placed = located(network, table.source);
    const within = layer.cells && options.nearOnly ? windowAround(placed, options) : undefined;
    const { geometries } = await locateFor(network, layer, { ...options, within });
    if (geometries) {
      const nodes = ownNodes(placed, { table, geometries });
      const places: Places = nodes ? { by: "node", nodes } : { by: "shape", geometries };
      return { places, used, key: key ?? (column < 0 ? layer.cells?.column : undefined) };
    }
    if (column < 0) {
      const names = listed((layer.columns ?? []).map((at) => table.names[at]));
      throw new InputError(`No row of ${table.source} has a position in ${names}; fill them in.`);
    }
  }
  if (column >= 0)
    return { places: { by: "node", nodes: nodesById(network, table, column) }, used, key };
  throw new InputError(
    `${table.source} has no coordinates, shapes or node ids, only the columns ${listed(table.names, 8)}; ${positionAdvice(network, table)}.`,
  );
}

async function joinedPlaces(
  network: Network,
  table: Table,
  path: string,
  options: SourceOptions,
): Promise<Found> {
  const { table: areas, geometries } = await readLayerFor(located(network, path), path, options);
  if (!geometries) {
    throw new InputError(
      `${areas.source} has no polygons or points; give a layer of boundaries as the areas, or name its coordinates with \`coordinateColumns\`.`,
    );
  }
  const { column, features, elsewhere, warnings } = joinAreas(table, areas, options.key);
  return {
    places: { by: "shape", geometries, features },
    used: [column],
    key: column,
    elsewhere,
    warnings: [...areas.warnings, ...warnings],
  };
}

/** LODES counts jobs by the block of the workplace, or of the worker's home. */
const USE_OF_KEY: Record<string, BuildingUse | undefined> = { wgeocode: "work", hgeocode: "home" };

export async function readLayerSource(network: Network, options: SourceOptions): Promise<Source> {
  const { file, points, areas, id } = options;
  const stored = await (points === undefined
    ? readStoredLayer(file, options)
    : memoryLayer(points, file));
  const { table } = stored;
  if (table.rowCount === 0) throw new InputError(`${table.source} has no rows; check the export.`);
  const found = await (areas
    ? joinedPlaces(network, table, areas, options)
    : ownPlaces(network, stored, options));
  const column = id === undefined ? (found.key ?? idColumn(table)) : table.require(id);
  const warnings = found.warnings ?? [];

  function numbers(name: string, kind: "count" | "rate"): Float64Array {
    if (kind === "count" && nameKey(name) === ROW_COUNT && table.find(name) < 0) {
      warnings.push(
        `${table.source}: each of its ${counted(table.rowCount, "row")} counts as 1.`,
        ...stopsWarning(table),
      );
      return new Float64Array(table.rowCount).fill(1);
    }
    return table.numbers(
      table.require(name),
      kind === "count" ? { blank: 0, dash: 0, min: 0 } : { blank: Number.NaN, dash: Number.NaN },
    );
  }

  function checkUncounted(): void {
    const positions = likelyPairs(table).flatMap(({ columns }) => columns);
    const amounts = amountColumns(table, [...found.used, ...positions]);
    if (amounts.length === 0) return;
    const orRows = table.find(ROW_COUNT) < 0 ? `; or "${ROW_COUNT}", for 1 in each row` : "";
    throw new InputError(
      `Say with \`columns\` which columns of ${table.source} to use: ${listed(amounts, 8)}${orRows}.`,
    );
  }

  return {
    name: table.source,
    rowCount: table.rowCount,
    places: found.places,
    elsewhere: found.elsewhere,
    use: USE_OF_KEY[nameKey(table.names[found.key ?? -1] ?? "")],
    numbers,
    checkUncounted,
    ids: () =>
      column >= 0 ? table.ids(column) : new Float64Array(table.rowCount).map((_, row) => row + 1),
    label: (row) =>
      (column >= 0 && table.text(column, row)) || table.where(row).slice(table.source.length + 2),
    where: table.where,
    warnings: () => [...table.warnings, ...warnings],
  };
}

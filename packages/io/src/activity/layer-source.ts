import type { Table } from "@hierx/geodata";
import { createIdIndex, type Layer, readLayer } from "@hierx/geodata";
import { ID } from "@hierx/geodata/internal";
import { listed } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { joinAreas } from "../census/join.js";
import type { Network } from "../network/network.js";
import { readLayerFor } from "../snap/network-layer.js";
import { located, nominalMetre, surfaceOf } from "../snap/surface.js";
import type { OriginOptions } from "./options.js";
import type { Places, Source } from "./source.js";

function nodesById(network: Network, table: Table, column: number): Int32Array {
  const nodes = createIdIndex(network.ids).findAll(table.ids(column));
  if (nodes.some((node) => node >= 0)) return nodes;
  throw new InputError(
    `${table.where(0)}: neither the id "${table.text(column, 0)}" nor any other is a node of the network, whose ids are like "${network.ids[0]}"; give coordinates, or polygons with --areas.`,
  );
}

/** The rows' nodes, if the rows are the network's own nodes, id and position alike. */
function ownNodes(
  network: Network,
  { table, geometries }: Required<Layer>,
): Int32Array | undefined {
  const column = table.find(...ID);
  const { x, y } = geometries;
  if (column < 0 || x.length !== table.rowCount || geometries.types.includes(0)) return undefined;
  const placed = located(network, table.source);
  const { coordinates, ids } = placed;
  const { distance } = surfaceOf(coordinates);
  const near = nominalMetre(placed);
  const isAt = (node: number, row: number): boolean =>
    node >= 0 && distance(coordinates.x[node], coordinates.y[node], x[row], y[row]) <= near;
  const firstId = table.text(column, 0);
  const first = ids instanceof Float64Array ? ids.indexOf(Number(firstId)) : ids.indexOf(firstId);
  if (!isAt(first, 0)) return undefined;
  const nodes = createIdIndex(ids).findAll(table.texts(column));
  return nodes.every(isAt) ? nodes : undefined;
}

function ownPlaces(network: Network, { table, geometries }: Layer, key?: string): Places {
  const column = key === undefined ? table.find(...ID) : table.require(key);
  if (geometries && (network.coordinates || column < 0)) {
    const nodes = ownNodes(located(network, table.source), { table, geometries });
    return nodes ? { by: "node", nodes } : { by: "shape", geometries };
  }
  if (column >= 0) return { by: "node", nodes: nodesById(network, table, column) };
  throw new InputError(
    `${table.source} has no coordinates, shapes or node ids, only the columns ${listed(table.names, 8)}; add lon,lat or id, or give its polygons with --areas.`,
  );
}

/** The usual name of an id, or else the first column that is named like a code or holds text. */
function idColumn(table: Table): number {
  const usual = table.find(...ID);
  if (usual >= 0) return usual;
  const isDistinct = (column: number): boolean => {
    const texts = Array.from({ length: Math.min(table.rowCount, 1000) }, (_, row) =>
      table.text(column, row),
    );
    return (
      new Set(texts).size === texts.length &&
      texts.every((text) => text !== "" && text.length < 100)
    );
  };
  const tests = [
    (name: string): boolean => /(code|\d\dcd|geoid\d*|[\s_]id)$/i.test(name),
    (name: string, column: number): boolean => !/wkt|geom/i.test(name) && !table.isNumeric(column),
  ];
  for (const test of tests) {
    const column = table.names.findIndex((name, at) => test(name, at) && isDistinct(at));
    if (column >= 0) return column;
  }
  return -1;
}

async function joinedPlaces(network: Network, table: Table, path: string, options: OriginOptions) {
  const { table: areas, geometries } = await readLayerFor(located(network, path), path, options);
  if (!geometries) {
    throw new InputError(
      `${areas.source} has no polygons or points; give a layer of boundaries as the areas.`,
    );
  }
  const { column, features, warnings } = joinAreas(table, areas, options.key);
  const places: Places = { by: "shape", geometries, features };
  return { places, column, warnings: [...areas.warnings, ...warnings] };
}

export async function readLayerSource(network: Network, options: OriginOptions): Promise<Source> {
  const { file, areas, key, id, crs, signal, onProgress } = options;
  const layer = await (areas
    ? readLayer(file, { crs, signal, onProgress, plane: true })
    : readLayerFor(network, file, options));
  const { table } = layer;
  if (table.rowCount === 0) throw new InputError(`${table.source} has no rows; check the export.`);
  const joined = areas ? await joinedPlaces(network, table, areas, options) : undefined;
  const places = joined?.places ?? ownPlaces(network, layer, key);
  const keyed = joined?.column ?? (key === undefined ? idColumn(table) : table.require(key));
  const column = id === undefined ? keyed : table.require(id);
  return {
    name: table.source,
    rowCount: table.rowCount,
    places,
    numbers: (name, kind) =>
      table.numbers(
        table.require(name),
        kind === "count" ? { blank: 0, dash: 0, min: 0 } : { blank: Number.NaN, dash: Number.NaN },
      ),
    ids: () =>
      column >= 0 ? table.ids(column) : new Float64Array(table.rowCount).map((_, row) => row + 1),
    label: (row) =>
      (column >= 0 && table.text(column, row)) || table.where(row).slice(table.source.length + 2),
    where: table.where,
    warnings: () => [...table.warnings, ...(joined?.warnings ?? [])],
  };
}

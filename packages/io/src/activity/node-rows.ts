// Rows that are tied to nodes by their ids.
import { createIdIndex, type Layer, type Table } from "@hierx/geodata";
import { ID, likelyPairs } from "@hierx/geodata/internal";
import { listed, rangeOf } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { located, nominalMetre, surfaceOf } from "../snap/surface.js";

const SAMPLE_ROWS = 50;

/** Columns that could be coordinates: by their names, or by fractions that lie on the network. */
export function possibleCoordinates({ coordinates }: Network, table: Table): string[] {
  const named = likelyPairs(table).flatMap(({ columns }) => columns);
  if (named.length > 0 || !coordinates) return named.map((column) => table.names[column]);
  const length = Math.min(table.rowCount, SAMPLE_ROWS);
  const [xs, ys] = [coordinates.x, coordinates.y].map((axis) => {
    const [low, high] = rangeOf(axis);
    const margin = coordinates.kind === "lonlat" ? 0.02 : 0;
    return table.names.filter((_, column) => {
      const values = Array.from({ length }, (_, row) => table.text(column, row).replace(",", "."))
        .filter(Boolean)
        .map(Number);
      return (
        values.some((value) => value % 1) &&
        values.every((value) => value >= low - margin && value <= high + margin)
      );
    });
  });
  const both = [...new Set([...xs, ...ys])];
  return xs.length > 0 && ys.length > 0 && both.length > 1 ? both : [];
}

/** What to do about a table whose rows have no known place. */
export function positionAdvice(network: Network, table: Table): string {
  const possible = possibleCoordinates(network, table);
  return possible.length > 0
    ? `name its coordinates with \`coordinateColumns\`, perhaps among ${listed(possible, 6)}`
    : "name its coordinates with `coordinateColumns`, or give its polygons with `areas`";
}

/** A table that hierx wrote for this network: every node in order, and nothing but numbers. */
function isNodeTable({ ids, nodeCount }: Network, table: Table, column: number): boolean {
  return (
    column === 0 &&
    table.rowCount === nodeCount &&
    table.names.every((_, at) => table.isNumeric(at)) &&
    table.texts(column).every((id, row) => id === String(ids[row]))
  );
}

/** Each row's node, or -1. */
export function nodesById(network: Network, table: Table, column: number): Int32Array {
  const unused = possibleCoordinates(network, table);
  if (network.inventedIds) {
    if (unused.length > 0 || !isNodeTable(network, table, column)) {
      throw new InputError(
        `${table.source} has no known coordinates, and its ${listed([table.names[column]])} cannot mean nodes, since the network's file does not number them; ${positionAdvice(network, table)}.`,
      );
    }
    table.warnings.push(
      `${table.source} has one row for each node and was joined by the numbers that hierx gave them, which hold only for the same file read in the same way.`,
    );
  }
  const nodes = createIdIndex(network.ids).findAll(table.ids(column, { blank: true }));
  if (!nodes.some((node) => node >= 0)) {
    throw new InputError(
      `${table.where(0)}: neither the id "${table.text(column, 0)}" nor any other is a node of the network, whose ids are like "${network.ids[0]}"; ${positionAdvice(network, table)}.`,
    );
  }
  if (unused.length > 0) {
    table.warnings.push(
      `${table.source} was joined to the nodes by ${listed([table.names[column]])}; if its ${listed(unused, 4)} are positions, name them with \`coordinateColumns\`.`,
    );
  }
  return nodes;
}

/** The rows' nodes, if the rows are the network's own nodes, id and position alike. */
export function ownNodes(
  network: Network,
  { table, geometries }: Required<Pick<Layer, "table" | "geometries">>,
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

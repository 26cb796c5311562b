import { basename } from "node:path";
import type { Coordinates, Ids, Table } from "@hierx/geodata";
import { createIdIndex, type IdIndex } from "@hierx/geodata";
import {
  compactIds,
  coordinateColumns,
  fitsDegrees,
  ID,
  plainId,
  toLonLat,
} from "@hierx/geodata/internal";
import { counted, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";

export interface Nodes extends Pick<Network, "ids" | "coordinates" | "columns"> {
  /** The table that lists or names them. */
  file: string;
  /** The columns of their coordinates, and their system. */
  placedBy?: string;
  warnings: string[];
  /** The node numbers for a column of ids in an edge table. Refuses an unknown id. */
  numbersOf(edges: Table, column: number): Uint32Array;
}

function nodeNumbers(index: IdIndex, source: string): Nodes["numbersOf"] {
  return (edges, column) => {
    const ids = edges.ids(column);
    const numbers = index.findAll(ids);
    const row = numbers.indexOf(-1);
    if (row < 0) return new Uint32Array(numbers.buffer);
    const others = numbers.filter((node) => node < 0).length - 1;
    const more = others > 0 ? ` (nor are those of ${counted(others, "more row")})` : "";
    throw new InputError(
      `${edges.where(row)}: the node ${quoted(String(ids[row]))} in column ${quoted(edges.names[column])} is not in ${source}${more}; add the node or remove the edge.`,
    );
  };
}

/** Names of columns that may mix numbers with text, as in road numbers, and are then not kept. */
const LABEL = /(name|label|ref|code|type|(^|[_ ])id|notes?|comments?|address|street)s?$/i;

function numberColumns(table: Table, taken: number[]): Network["columns"] {
  const columns: Network["columns"] = [];
  for (const [column, name] of table.names.entries()) {
    // An unnamed first column is the row number that pandas and R write.
    if (taken.includes(column) || name === "column 1" || !table.isNumeric(column)) continue;
    try {
      columns.push({ name, values: table.numbers(column, { blank: 0, dash: 0 }) });
    } catch (error) {
      if (!(error instanceof InputError) || !LABEL.test(name)) throw error;
    }
  }
  return columns;
}

export const systemPhrase = (crs: string | undefined): string =>
  crs === undefined
    ? "on a plane"
    : /^(epsg:)?4326$/i.test(crs)
      ? "in degrees"
      : `in ${quoted(crs, 40)}`;

export async function readNodeTable(table: Table, { crs }: { crs?: string }): Promise<Nodes> {
  const idColumn = table.require(ID);
  const ids = table.ids(idColumn);
  const index = createIdIndex(ids);
  if (index.duplicate) {
    const [first, second] = index.duplicate;
    const earlier = table.where(first).slice(table.source.length + 2);
    throw new InputError(
      `${table.where(second)}: the id ${quoted(String(ids[first]))} is also on ${earlier}; give each node one row.`,
    );
  }
  const pair = coordinateColumns(table);
  let coordinates: Coordinates | undefined;
  let placedBy: string | undefined;
  if (pair) {
    const [x, y] = pair.columns.map((column) => table.numbers(column));
    const inDegrees = pair.kind === "lonlat" && (!crs || fitsDegrees({ x, y }));
    const system = inDegrees ? "EPSG:4326" : crs;
    if (system)
      table.warnings.push(...(await toLonLat({ x, y }, system, table.source, table.where)));
    coordinates = { kind: system ? "lonlat" : "plane", x, y };
    const names = pair.columns.map((column) => quoted(table.names[column])).join(" and ");
    placedBy = `${names} of ${basename(table.source)}, ${systemPhrase(system)}`;
  }
  const columns = numberColumns(table, [idColumn, ...(pair?.columns ?? [])]);
  const { warnings, source } = table;
  return {
    ids,
    coordinates,
    columns,
    file: source,
    placedBy,
    warnings,
    numbersOf: nodeNumbers(index, source),
  };
}

function distinctIds([from, to]: Ids[]): Ids {
  if (from instanceof Float64Array && to instanceof Float64Array) {
    const all = new Float64Array(from.length + to.length);
    all.set(from);
    all.set(to, from.length);
    return all.sort().filter((id, at) => at === 0 || id !== all[at - 1]);
  }
  const all = Array.from({ length: 2 * from.length }, (_, at) =>
    String((at % 2 ? to : from)[at >> 1]),
  );
  const plain = all.map(plainId);
  const numbers = compactIds(plain);
  if (numbers instanceof Float64Array) return distinctIds([numbers, new Float64Array(0)]);
  const first = createIdIndex(plain).findAll(plain);
  return all.filter((_, at) => first[at] === at);
}

/** The nodes of an edge table that comes alone: numbers in order, text as it first appears. */
export function nodesOfEdges(edges: Table, ends: number[]): Nodes {
  const ids = distinctIds(ends.map((column) => edges.ids(column)));
  const numbersOf = nodeNumbers(createIdIndex(ids), edges.source);
  return { ids, columns: [], file: edges.source, warnings: [], numbersOf };
}

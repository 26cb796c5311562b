import type { Table } from "@hierx/geodata";
import { FROM, TO } from "@hierx/geodata/internal";
import { columnFinder } from "./names.js";

/** Names that a layer of lines may also use for streets, addresses or distances along a route. */
const VAGUE = new Set(["from", "start", "a"]);

const PAIRS = [
  ...FROM.map((name, at) => [name, TO[at]]),
  ...[
    "source_id target_id",
    "source_node target_node",
    "start_node end_node",
    "start_node_id end_node_id",
    "start_id end_id",
    "a_node b_node",
    "f_node t_node",
    "node_from node_to",
    "node_id_from node_id_to",
    "node1 node2",
    "init_node term_node",
    "ref_in_id nref_in_id",
    "f_jnctid t_jnctid",
    "tnidf tnidt",
    // As a shapefile cuts from_node_id.
    "from_node to_node_id",
  ].map((pair) => pair.split(" ")),
];

/** The pairs of columns that may name the two end nodes of each link, the likeliest first. */
export function endColumns(table: Table): { columns: number[]; isVague: boolean }[] {
  const find = columnFinder(table);
  return PAIRS.map((pair) => ({
    columns: pair.map((name) => find(name)),
    isVague: VAGUE.has(pair[0]),
  })).filter(({ columns }) => !columns.includes(-1));
}

/** For a table that must name its ends. */
export function requireEnds(table: Table): number[] {
  // Asking by name refuses a table that has such a column twice.
  const found = endColumns(table)[0]?.columns.map((column) => table.require(table.names[column]));
  return found ?? [table.require(FROM), table.require(TO)];
}

import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Table } from "@hierx/geodata";
import { readTable } from "@hierx/geodata";
import { COST, FROM, TO } from "@hierx/geodata/internal";
import { counted, explainReadError, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network, NetworkEdges, NetworkResult } from "../network/network.js";
import { nodesOfEdges, readNodeTable } from "./folder-nodes.js";
import { type FolderNotes, NOTES_FILE, readFolderNotes } from "./folder-notes.js";
import type { NetworkOptions } from "./reader.js";

const STAGE = "Reading the network";

/** The table of that name in a folder, in any case and any of the table formats. */
export async function tableIn(folder: string, name: string): Promise<string | undefined> {
  const pattern = new RegExp(`^${name}\\.((csv|tsv)(\\.gz)?|xlsx)$`, "i");
  const found = (await readdir(folder)).filter((file) => pattern.test(file)).sort();
  if (found.length > 1) {
    throw new InputError(`${folder} holds both ${found[0]} and ${found[1]}; remove one of them.`);
  }
  return found[0] && join(folder, found[0]);
}

function readCosts(table: Table): Pick<Network, "costUnit"> & { cost: Float64Array } {
  const column = table.require(COST);
  const rivals = COST.map((name) => table.find(name)).filter((other) => other >= 0);
  if (rivals.length > 1 && table.find("cost") < 0) {
    const name = quoted(table.names[column]);
    table.warnings.push(
      `${table.source}: ${name} is the cost; to use another column, name it cost.`,
    );
  }
  const costUnit = column === table.find("seconds") ? "seconds" : "unknown";
  return { cost: table.numbers(column, { min: 0 }), costUnit };
}

function readExtras(table: Table): Pick<NetworkEdges, "wayIds" | "noSnap"> {
  const [way, noSnap] = [table.find("way_id"), table.find("no_snap")];
  const extras: Pick<NetworkEdges, "wayIds" | "noSnap"> = {};
  if (way >= 0 && table.isNumeric(way)) extras.wayIds = table.numbers(way, { blank: Number.NaN });
  if (noSnap >= 0)
    extras.noSnap = Uint8Array.from(table.numbers(noSnap, { blank: 0 }), (flag) => (flag ? 1 : 0));
  return extras;
}

/** The share of rows with no equal row back, if so many have one that the rows must be arcs; else 0. */
function oneWayRows({ from, to, cost }: NetworkEdges, nodeCount: number): number {
  // Checking the rows at a spread of nodes is enough, and keeps a national table quick.
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(nodeCount / 20_000)));
  const costs = new Map<string, number>();
  for (let row = 0; row < from.length; row++) {
    if (((from[row] + to[row]) & (step - 1)) !== step - 1 || from[row] === to[row]) continue;
    const key = `${from[row]} ${to[row]}`;
    costs.set(key, Math.min(cost[row], costs.get(key) ?? Infinity));
  }
  let [paired, oneWay] = [0, 0];
  for (const [key, there] of costs) {
    const back = costs.get(key.split(" ").reverse().join(" "));
    if (back !== undefined) paired++;
    if (back !== there) oneWay++;
  }
  return paired >= 0.3 * costs.size && paired > 2 ? oneWay / costs.size : 0;
}

function directionWarnings(network: Network, source: string, notes: FolderNotes): string[] {
  const advice = "use --directed to keep one-way rules, or --undirected to drop them on purpose";
  if (notes.directed) {
    return [
      `${source} has a row per one-way arc (see ${NOTES_FILE}) but was read as two-way; ${advice}.`,
    ];
  }
  const share = notes.directed === false ? 0 : oneWayRows(network.edges, network.nodeCount);
  if (share === 0) return [];
  const percent = Math.max(1, Math.round(100 * share));
  return [
    `${source} looks like one-way arcs (many rows repeat another backwards, about ${percent}% do not) but was read as two-way; ${advice}.`,
  ];
}

async function locate(
  path: string,
): Promise<{ edges: string; nodes?: string; notes: FolderNotes }> {
  const found = await stat(path).catch((error) => {
    throw explainReadError(path, error);
  });
  if (!found.isDirectory()) return { edges: path, notes: {} };
  const [edges, nodes] = [await tableIn(path, "edges"), await tableIn(path, "nodes")];
  if (edges) return { edges, nodes, notes: await readFolderNotes(path) };
  throw new InputError(`${path} holds no edges.csv; a network folder needs one with from,to,cost.`);
}

/** Reads a folder of `nodes.csv` and `edges.csv`, or an edge table alone. Undirected unless told. */
export async function readNetworkFolder(
  path: string,
  options: NetworkOptions = {},
): Promise<NetworkResult> {
  const files = await locate(path);
  const { notes } = files;
  options.onProgress?.({ stage: STAGE, done: 0, total: 2 });
  const listed =
    files.nodes && (await readNodeTable(await readTable(files.nodes, options), options));
  options.onProgress?.({ stage: STAGE, done: 1, total: 2 });
  const table = await readTable(files.edges, options);
  const ends = [table.require(FROM), table.require(TO)];
  const nodes = listed || nodesOfEdges(table, ends);
  if (nodes.ids.length === 0) {
    throw new InputError(
      `${files.nodes ?? files.edges} has no rows; a network needs at least one node.`,
    );
  }
  const [from, to] = ends.map((column) => nodes.numbersOf(table, column));
  const { cost, costUnit } = readCosts(table);
  const network: Network = {
    nodeCount: nodes.ids.length,
    directed: options.directed ?? false,
    costUnit: notes.costUnit ?? costUnit,
    ids: nodes.ids,
    ...(nodes.coordinates && { coordinates: nodes.coordinates }),
    columns: nodes.columns,
    edges: { from, to, cost, ...readExtras(table) },
    ...(notes.attribution && { attribution: notes.attribution }),
  };
  const warnings = [...nodes.warnings, ...table.warnings];
  if (table.rowCount === 0 && network.nodeCount > 1) {
    warnings.push(
      `${table.source} has no rows, so ${counted(network.nodeCount, "node")} stand unconnected.`,
    );
  }
  if (options.directed === undefined)
    warnings.push(...directionWarnings(network, table.source, notes));
  options.onProgress?.({ stage: STAGE, done: 2, total: 2 });
  return { network, warnings };
}

import { stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { readTable } from "@hierx/geodata";
import { explainReadError } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { edgesOf, networkOf } from "../links/edges.js";
import { priceLinks } from "../links/price.js";
import type { NetworkResult } from "../network/network.js";
import { tableLinks } from "./edge-table.js";
import { restoreEdges } from "./folder-edges.js";
import { type FolderNotes, NOTES_FILE, readFolderNotes } from "./folder-notes.js";
import { shapeColumn } from "./link-shapes.js";
import { readNodeTable } from "./node-table.js";
import type { ReadingOptions } from "./reader.js";
import { tableIn } from "./table-in.js";

const STAGE = "Reading the network";

interface Files {
  edges: string;
  nodes?: string;
  bends?: string;
  notes: FolderNotes;
}

async function locate(path: string): Promise<Files> {
  const found = await stat(path).catch((error) => {
    if (/#/.test(path)) return undefined;
    throw explainReadError(path, error);
  });
  if (!found?.isDirectory()) {
    // Alone, a folder's edges are still the arcs that its notes say they are.
    const isOfFolder = /^edges\./i.test(basename(path));
    return { edges: path, notes: isOfFolder ? await readFolderNotes(dirname(path)) : {} };
  }
  const [edges, nodes] = [await tableIn(path, "edges"), await tableIn(path, "nodes")];
  if (!edges) {
    throw new InputError(
      `${path} holds no edges.csv; a network folder needs one with from,to,cost.`,
    );
  }
  const notes = await readFolderNotes(path);
  return { edges, nodes, notes, bends: notes.bends ? await tableIn(path, "bends") : undefined };
}

/** Reads a folder of `nodes.csv` and `edges.csv`, or an edge table alone. */
export async function readNetworkFolder(
  path: string,
  options: ReadingOptions,
): Promise<NetworkResult> {
  const files = await locate(path);
  const { notes } = files;
  options.onProgress?.({ stage: STAGE, done: 0, total: 2 });
  const listed = files.nodes
    ? await readNodeTable(await readTable(files.nodes, options), options)
    : undefined;
  options.onProgress?.({ stage: STAGE, done: 1, total: 2 });
  const table = await readTable(files.edges, options);
  if (!listed && shapeColumn(table) >= 0)
    return (await import("./lines.js")).readLines(files.edges, options);
  const { links, nodes, bends } = await tableLinks(table, listed, options.crs);
  const isArcs = notes.directed || (options.directed && notes.directed === false);
  if (notes.directed !== undefined)
    links.isArc = new Uint8Array(table.rowCount).fill(isArcs ? 1 : 0);
  const priced = priceLinks(links, options);
  if (notes.directed && options.directed !== false) {
    priced.directed = true;
    priced.directionSource += `, as ${NOTES_FILE} says`;
  }
  if (options.costColumn === undefined && notes.costUnit && priced.costUnit === "unknown") {
    priced.costUnit = notes.costUnit;
    priced.source = priced.source.replace("as given", `in seconds, as ${NOTES_FILE} says`);
  }
  const restored = notes.numbered
    ? await restoreEdges(links, priced, files.bends, nodes, options)
    : undefined;
  const network = networkOf(nodes, priced, edgesOf(links, priced, restored ?? bends));
  if (notes.attribution) network.attribution = notes.attribution;
  options.onProgress?.({ stage: STAGE, done: 2, total: 2 });
  return { network, warnings: [...(listed?.warnings ?? []), ...table.warnings] };
}

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import {
  coordinateFields,
  type Features,
  type Field,
  idField,
  idsAt,
  writeCsv,
} from "@hierx/geodata/internal";
import { writeAllAtomically } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { type FolderNotes, NOTES_FILE } from "./folder-notes.js";
import { tableIn } from "./table-in.js";

function nodeRows({ nodeCount, ids, coordinates, columns }: Network): Features {
  const fields: Field[] = [
    idField("id", ids),
    ...(coordinates ? coordinateFields(coordinates) : []),
    ...columns.map(({ name, values }): Field => ({ name, type: "exact", values })),
  ];
  return { count: nodeCount, fields };
}

/** A row for each way that an edge can be travelled; one for both when the network is undirected. */
function edgeRows({ ids, directed, edges }: Network, numbered: boolean): Features {
  const { reverseCost, wayIds, noSnap } = edges;
  const most = edges.from.length * (directed && reverseCost ? 2 : 1);
  const [from, to, edgeOf] = [new Uint32Array(most), new Uint32Array(most), new Uint32Array(most)];
  const [cost, numbers] = [new Float64Array(most), new Float64Array(most)];
  let count = 0;
  const add = (edge: number, start: number, end: number, value: number, sign: number): void => {
    if (value === Infinity) return;
    edgeOf[count] = edge;
    numbers[count] = sign * (edge + 1);
    from[count] = start;
    to[count] = end;
    cost[count++] = value;
  };
  for (let edge = 0; edge < edges.from.length; edge++) {
    add(edge, edges.from[edge], edges.to[edge], edges.cost[edge], 1);
    if (directed && reverseCost) add(edge, edges.to[edge], edges.from[edge], reverseCost[edge], -1);
  }
  const perRow = (name: string, values: ArrayLike<number>): Field => {
    const picked = new Float64Array(count);
    for (let row = 0; row < count; row++) picked[row] = values[edgeOf[row]];
    return idField(name, picked);
  };
  const fields: Field[] = [
    idField("from", idsAt(ids, from.subarray(0, count))),
    idField("to", idsAt(ids, to.subarray(0, count))),
    { name: "cost", type: "exact", values: cost },
    ...(wayIds ? [perRow("way_id", wayIds)] : []),
    ...(noSnap ? [perRow("no_snap", noSnap)] : []),
    ...(numbered ? [idField("edge", numbers.subarray(0, count))] : []),
  ];
  return { count, fields };
}

function bendRows({ coordinates, edges: { geometry } }: Network): Features | undefined {
  if (!geometry || !coordinates) return undefined;
  const { first, x, y } = geometry;
  const numbers = new Float64Array(x.length);
  for (let edge = 1; edge < first.length; edge++) numbers.fill(edge, first[edge - 1], first[edge]);
  const places = coordinateFields({ kind: coordinates.kind, x, y });
  return { count: x.length, fields: [idField("edge", numbers), ...places] };
}

/**
 * Writes `nodes.csv`, `edges.csv`, `network.json` and, if edges have shapes, `bends.csv`. The folder
 * reads back as the same network.
 */
export async function writeNetworkFolder(
  network: Network,
  folder: string,
  options: RunOptions = {},
): Promise<void> {
  const { directed, costUnit, attribution, edges } = network;
  const bends = bendRows(network);
  const numbered = bends !== undefined || (directed && edges.reverseCost !== undefined);
  const tables = Object.entries({
    nodes: nodeRows(network),
    edges: edgeRows(network, numbered),
    ...(bends && { bends }),
  });
  for (const [name] of tables) {
    const other = await tableIn(folder, name).catch((error) => {
      if (error instanceof InputError) throw error;
    });
    if (other && other !== join(folder, `${name}.csv`)) {
      throw new InputError(
        `${other} would clash with a new ${name}.csv; remove it or choose another folder.`,
      );
    }
  }
  const notes: FolderNotes = { directed, costUnit, attribution };
  if (numbered) notes.numbered = true;
  if (bends) notes.bends = true;
  const files = tables.map(([name, rows]) => ({
    path: join(folder, `${name}.csv`),
    write: (part: string) => writeCsv(part, rows, options),
  }));
  const write = (part: string) => writeFile(part, `${JSON.stringify(notes, null, 2)}\n`);
  await writeAllAtomically([...files, { path: join(folder, NOTES_FILE), write }], options);
}

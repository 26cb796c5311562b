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
import { tableIn } from "./folder.js";
import { NOTES_FILE } from "./folder-notes.js";

function nodeRows({ nodeCount, ids, coordinates, columns }: Network): Features {
  const fields: Field[] = [
    idField("id", ids),
    ...(coordinates ? coordinateFields(coordinates) : []),
    ...columns.map(({ name, values }): Field => ({ name, type: "exact", values })),
  ];
  return { count: nodeCount, fields };
}

/** A row for each way that an edge can be travelled; one for both when the network is undirected. */
function edgeRows({ ids, directed, edges }: Network): Features {
  const { reverseCost, wayIds, noSnap } = edges;
  const most = edges.from.length * (directed && reverseCost ? 2 : 1);
  const [from, to, edgeOf] = [new Uint32Array(most), new Uint32Array(most), new Uint32Array(most)];
  const cost = new Float64Array(most);
  let count = 0;
  const add = (edge: number, start: number, end: number, value: number): void => {
    if (value === Infinity) return;
    edgeOf[count] = edge;
    from[count] = start;
    to[count] = end;
    cost[count++] = value;
  };
  for (let edge = 0; edge < edges.from.length; edge++) {
    add(edge, edges.from[edge], edges.to[edge], edges.cost[edge]);
    if (directed && reverseCost) add(edge, edges.to[edge], edges.from[edge], reverseCost[edge]);
  }
  const perRow = (name: string, values: ArrayLike<number>): Field =>
    idField(
      name,
      Float64Array.from(edgeOf.subarray(0, count), (edge) => values[edge]),
    );
  const fields: Field[] = [
    idField("from", idsAt(ids, from.subarray(0, count))),
    idField("to", idsAt(ids, to.subarray(0, count))),
    { name: "cost", type: "exact", values: cost },
    ...(wayIds ? [perRow("way_id", wayIds)] : []),
    ...(noSnap ? [perRow("no_snap", noSnap)] : []),
  ];
  return { count, fields };
}

/** Writes `nodes.csv`, `edges.csv` and `network.json`. Numbers read back exactly. */
export async function writeNetworkFolder(
  network: Network,
  folder: string,
  options: RunOptions = {},
): Promise<void> {
  for (const name of ["nodes", "edges"]) {
    const other = await tableIn(folder, name).catch((error) => {
      if (error instanceof InputError) throw error;
    });
    if (other && other !== join(folder, `${name}.csv`)) {
      throw new InputError(
        `${other} would clash with a new ${name}.csv; remove it or choose another folder.`,
      );
    }
  }
  const { directed, costUnit, attribution } = network;
  const notes = `${JSON.stringify({ directed, costUnit, attribution }, null, 2)}\n`;
  await writeAllAtomically(
    [
      {
        path: join(folder, "nodes.csv"),
        write: (part) => writeCsv(part, nodeRows(network), options),
      },
      {
        path: join(folder, "edges.csv"),
        write: (part) => writeCsv(part, edgeRows(network), options),
      },
      { path: join(folder, NOTES_FILE), write: (part) => writeFile(part, notes) },
    ],
    options,
  );
}

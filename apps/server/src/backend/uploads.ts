import { open } from "node:fs/promises";
import { basename } from "node:path";
import { InputError, type RunOptions, sharedArray, sharedCopy } from "@hierx/graph";
import { type Layer, readLayer } from "@hierx/io";
import type { ActivityFile, Model, PlacedActivity } from "@hierx/model";
import { ownWarnings } from "./fields.js";
import type { Activity } from "./types.js";

export interface Upload extends Pick<ActivityFile, "file" | "crs" | "snap" | "maxSnap"> {
  /** What the client calls it. Only ever shown. */
  name?: string;
  column?: string[];
}

const MOST_COLUMNS = 16;
const PLACE_COLUMNS = [
  ...["id", "node_id", "node", "osmid", "osm_id", "fid", "objectid"],
  ...["lon", "lng", "long", "longitude", "x", "easting", "eastings", "x_coord", "point_x"],
  ...["lat", "latitude", "y", "northing", "northings", "y_coord", "point_y"],
];

export function shareActivities(columns: PlacedActivity["columns"]): Activity[] {
  return columns.map(({ name, values, input, assigned }) => ({
    name,
    input,
    assigned,
    values: sharedCopy(Float64Array, values),
  }));
}

export async function placeUpload(
  model: Model,
  { name, column, ...activity }: Upload,
  run: RunOptions,
): Promise<{ activities: Activity[]; warnings: string[] }> {
  const { file } = activity;
  if (file.endsWith(".bin")) {
    const perNode = await readPerNode(file, model.network.nodeCount);
    return { activities: [{ name: name ?? "upload", ...perNode }], warnings: [] };
  }
  const shown = name ?? "the upload";
  const withoutPath = (text: string): string =>
    text.replaceAll(file, () => shown).replaceAll(basename(file), () => shown);
  try {
    const { columns, warnings } = column
      ? { columns: column, warnings: [] }
      : countColumns(await readLayer(file, { plane: true, ...run }));
    const placed = await model.place({ columns, activity, ...run });
    const all = [...warnings, ...ownWarnings(model, placed.warnings)];
    return { activities: shareActivities(placed.columns), warnings: all.map(withoutPath) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(withoutPath(error.message)) : error;
  }
}

/** The columns that can be activity, for a client that names none. With none, each row counts 1. */
function countColumns({ table, positionColumns = [] }: Layer): {
  columns: string[];
  warnings: string[];
} {
  const columns: string[] = [];
  const warnings: string[] = [];
  const places = PLACE_COLUMNS.map((name) => table.find(name));
  for (const [index, name] of table.names.entries()) {
    if (places.includes(index) || positionColumns.includes(name) || !table.isNumeric(index))
      continue;
    try {
      table.numbers(index, { blank: 0, dash: 0, min: 0 });
      columns.push(name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(error.message);
    }
  }
  if (columns.length === 0 && warnings.length > 0) throw new InputError(warnings[0]);
  if (columns.length > MOST_COLUMNS) {
    warnings.push(
      `Only the first ${MOST_COLUMNS} of ${columns.length} number columns were placed.`,
    );
  }
  return { columns: columns.slice(0, MOST_COLUMNS), warnings };
}

async function readPerNode(path: string, nodeCount: number): Promise<Omit<Activity, "name">> {
  const values = sharedArray(Float64Array, nodeCount);
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (size !== values.byteLength) {
      throw new InputError(
        `The upload has ${size} bytes; send ${values.byteLength}, a float64 for each node.`,
      );
    }
    const bytes = new Uint8Array(values.buffer);
    for (let done = 0; done < size; ) done += (await file.read(bytes, done, size - done)).bytesRead;
  } finally {
    await file.close();
  }
  const total = checkedTotal(values);
  return { values, input: total, assigned: total };
}

function checkedTotal(values: Float64Array): number {
  let total = 0;
  let node = 0;
  while (node < values.length && values[node] >= 0 && total + values[node] < Infinity) {
    total += values[node++];
  }
  if (node === values.length) return total;
  throw new InputError(
    `Value ${node + 1} of the upload is ${values[node]}; send finite numbers of 0 or more.`,
  );
}

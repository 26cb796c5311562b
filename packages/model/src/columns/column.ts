import { InputError } from "@hierx/graph";
import type { ActivityColumn, Network, PlacementOptions } from "@hierx/io";

/** A file of points, areas, a raster or rows with node ids, and how to place it on the network. */
export interface ActivityFile
  extends Pick<
    PlacementOptions,
    "file" | "areas" | "key" | "crs" | "snap" | "maxSnap" | "partial"
  > {
  /** An OSM file whose buildings share out each area, or false for the streets. Default: the source. */
  buildings?: string | false;
  /** Which buildings take an area's count. Default: guessed from each column's name. */
  buildingUse?: ActivityColumn["use"];
}

export interface NodeColumn {
  name: string;
  /** One value per node. */
  values: ArrayLike<number>;
}

/**
 * A name is looked up in the call's `activity` file when there is one, else in the node table.
 * `{ name, activity }` takes it from a file of its own.
 */
export type Column = string | NodeColumn | { name: string; activity: ActivityFile };

export const nameOf = (column: Column): string =>
  typeof column === "string" ? column : column.name;

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, "");

/** By its exact name, else whatever its case and spacing. */
export function findNodeColumn({ columns }: Network, name: string): Float64Array | undefined {
  const exact = columns.find((column) => column.name === name);
  const alike = columns.filter((column) => plain(column.name) === plain(name));
  return (exact ?? (alike.length === 1 ? alike[0] : undefined))?.values;
}

/** The end of a sentence that says which node columns there are. */
function offerColumns({ columns }: Network): string {
  if (columns.length === 0) return "the node table has no number columns";
  const names = columns.slice(0, 20).map(({ name }) => `"${name}"`);
  return `the node table has ${names.join(", ")}${columns.length > 20 ? " and more" : ""}`;
}

export function nodeColumn(network: Network, name: string, remedy = ""): Float64Array {
  const values = findNodeColumn(network, name);
  if (values) return values;
  throw new InputError(`The network has no column "${name}": ${offerColumns(network)}${remedy}.`);
}

export function checkColumnList(network: Network, columns: readonly Column[] | undefined): void {
  if (!Array.isArray(columns) || columns.length === 0 || columns.includes(undefined)) {
    throw new InputError(
      `Name the activity with --column, from --activity or from the network: ${offerColumns(network)}.`,
    );
  }
  const names = columns.map(nameOf);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) {
    throw new InputError(
      `Two columns are called "${repeated}"; give each once, under its own name.`,
    );
  }
}

/** The network with these in its node table, in place of any of the same name. */
export function withColumns(network: Network, columns: Network["columns"]): Network {
  const added = columns.map(({ name, values }) => ({ name, values }));
  const kept = network.columns.filter(
    (old) => !added.some(({ name }) => plain(name) === plain(old.name)),
  );
  return { ...network, columns: [...kept, ...added] };
}

import { InputError } from "@hierx/graph";
import type { Network } from "@hierx/io";
import { type ActivitySource, described } from "./sources.js";

export interface NodeColumn {
  name: string;
  /** One value per node. */
  values: ArrayLike<number>;
}

/**
 * A name is looked up in the call's `activity` file when there is one, else in the node table.
 * `{ name, activity }` takes it from a file of its own. Without a name, each of its places counts 1.
 */
export type Column = string | NodeColumn | { name?: string; activity: ActivitySource };

/** The name of the column that is 1 for each row of a file. */
const ROW_COUNT = "count";

export const nameOf = (column: Column): string =>
  typeof column === "string" ? column : (column.name ?? ROW_COUNT);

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

export function checkColumn(column: unknown): asserts column is Column {
  if (typeof column === "string") return;
  const { name, values, activity } = Object(column);
  if (values === undefined ? activity !== undefined : name !== undefined) return;
  throw new InputError(
    `A column is a name, { name, values } or { name, activity }, but got ${described(column)}.`,
  );
}

/** The columns of a call, checked. With a file but no column, each of the file's places counts 1. */
export function columnList(
  network: Network,
  options: {
    columns?: readonly (Column | undefined)[];
    activity?: ActivitySource;
    measure?: string;
  },
): readonly Column[] {
  const { activity, measure } = options;
  const given = options.columns ?? [];
  const unnamed = activity === undefined ? undefined : { activity };
  const columns = (given.length > 0 ? given : [undefined]).map((column = unnamed): Column => {
    if (column === undefined) {
      throw new InputError(
        `Name the activity with \`columns\`, from \`activity\` or from the network: ${offerColumns(network)}.`,
      );
    }
    checkColumn(column);
    // The nearest place is the same whatever amounts its file may have.
    const isAny = measure === "nearest" && typeof column === "object";
    return isAny ? { ...column, name: nameOf(column) } : column;
  });
  checkDistinct(columns);
  return columns;
}

function checkDistinct(columns: readonly Column[]): void {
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

// What a link carries besides its costs.
import type { Table } from "@hierx/geodata";
import { InputError } from "@hierx/graph";
import { isOutOfReach } from "../osm/profiles/rules.js";
import { columnNumbers, listedValues } from "./cells.js";
import type { RowTags } from "./tags.js";

/** The rows to which no point may snap, by a column that says so, or else by their class. */
export function outOfReach(
  table: Table,
  tags: RowTags,
  byProfile?: Uint8Array,
): Uint8Array | undefined {
  const column = table.find("no_snap");
  const flags = new Uint8Array(column >= 0 || (tags.classes && !byProfile) ? table.rowCount : 0);
  if (flags.length === 0) return byProfile;
  const stated = column >= 0 ? columnNumbers(table, column) : undefined;
  for (let row = 0; row < flags.length; row++) {
    if (stated) flags[row] = stated[row] ? 1 : 0;
    else {
      tags.forEachVariant(row, (each) => {
        if (isOutOfReach(each, each.get("highway") ?? "")) flags[row] = 1;
      });
    }
  }
  return flags;
}

/** The lowest where OSMnx merged several ways, and NaN where a row has none. */
export function wayIdsOf(table: Table, column: number): Float64Array | undefined {
  let ids: Float64Array;
  try {
    ids = table.numbers(column, { blank: Number.NaN });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    ids = Float64Array.from(table.texts(column), (text) =>
      Math.min(...listedValues(text).map((item) => Number(item || Number.NaN))),
    );
  }
  for (let row = 0; row < ids.length; row++)
    if (!Number.isSafeInteger(ids[row])) ids[row] = Number.NaN;
  return ids.some(Number.isFinite) ? ids : undefined;
}

import type { RunOptions } from "@hierx/graph";
import { type Network, writeResult } from "@hierx/io";
import { isMapFile, type Streets, writeLayer } from "@hierx/map/internal";
import type { FieldData } from "./types.js";

/** Writes a field with the command line's own writers, in the format of the path's extension. */
export async function exportField(
  path: string,
  { network, streets, field }: { network: Network; streets?: Streets; field: FieldData },
  run: RunOptions,
): Promise<void> {
  const { columns, scale, shades, zones, added, title, formula, error } = field;
  if (streets && isMapFile(path)) {
    const layer = { streets, scale, shades, values: field.mapped.values };
    const caption = { title, formula, error, attribution: network.attribution };
    return writeLayer(path, layer, caption, run);
  }
  const isRow = (_: unknown, node: number): boolean => zones?.[node] !== 0;
  const rows = (values: Float64Array, more: number[] = []): Float64Array => {
    const all = new Float64Array(values.length + more.length);
    all.set(values);
    all.set(more, values.length);
    return zones ? all.filter(isRow) : all;
  };
  const { ids, coordinates } = network;
  await writeResult(
    path,
    {
      ids:
        ids instanceof Float64Array && added.ids.every((id) => typeof id === "number")
          ? rows(ids, added.ids)
          : [...ids, ...added.ids].filter(isRow).map(String),
      coordinates: coordinates && {
        kind: coordinates.kind,
        x: rows(coordinates.x, added.x),
        y: rows(coordinates.y, added.y),
      },
      columns: columns.map(({ name, values }) => ({ name, values: rows(values) })),
    },
    run,
  );
}

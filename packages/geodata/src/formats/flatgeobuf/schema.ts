// The slots of FlatGeobuf's tables, in the order of its header.fbs and feature.fbs.
export const HEADER = { name: 0, envelope: 1, type: 2, columns: 7, count: 8, nodeSize: 9, crs: 10 };
export const COLUMN = { name: 0, type: 1 };
export const CRS = { org: 0, code: 1, wkt: 4 };
export const FEATURE = { geometry: 0, properties: 1, columns: 2 };
export const GEOMETRY = { ends: 0, xy: 1, type: 6, parts: 7 };

export const COLUMN_TYPE = { long: 7, double: 10, string: 11, binary: 14 };
export const MAGIC = "fgb\x03fgb\0";
export const NODE_SIZE = 16;
export const INDEX_NODE_BYTES = 40;

/** How many nodes each level of the index has, from the leaves up to the root. */
export function levelSizes(count: number, nodeSize: number): number[] {
  const sizes = [count];
  do sizes.push(Math.ceil(sizes[sizes.length - 1] / nodeSize));
  while (sizes[sizes.length - 1] > 1);
  return sizes;
}

import type { Coordinates, Geometries, Table } from "@hierx/geodata";
import { fitsDegrees, toLonLat } from "@hierx/geodata/internal";
import { counted, listed } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { bendsOf, drawingOf, edgesOf, type NodeSet, networkOf } from "../links/edges.js";
import { requireEnds } from "../links/ends.js";
import type { Links } from "../links/links.js";
import { columnFinder } from "../links/names.js";
import { priceLinks } from "../links/price.js";
import type { NetworkResult } from "../network/network.js";
import { readShapes, shapeColumn, shapesToDegrees } from "./link-shapes.js";
import { type Nodes, nodesOfEdges } from "./node-table.js";
import type { ReadingOptions } from "./reader.js";

/** Columns that place the two ends of each row, as pgRouting and dodgr have them. */
const END_PLACES = [
  "from_lon from_lat to_lon to_lat",
  "start_lon start_lat end_lon end_lat",
  "x1 y1 x2 y2",
  "from_x from_y to_x to_y",
].map((names) => names.split(" "));

async function placesOfEnds({ table, from, to, nodeCount }: Links, crs: string | undefined) {
  const find = columnFinder(table);
  const names = END_PLACES.find((four) =>
    four.every((name) => find(name) >= 0 && table.isNumeric(find(name))),
  );
  if (!names) return undefined;
  const [x, y] = [0, 1].map((axis) => {
    const values = new Float64Array(nodeCount).fill(Number.NaN);
    for (const [side, nodes] of [from, to].entries()) {
      const stated = table.numbers(find(names[2 * side + axis]), { blank: Number.NaN });
      for (let row = 0; row < nodes.length; row++)
        if (!Number.isNaN(stated[row])) values[nodes[row]] = stated[row];
    }
    return values;
  });
  if (x.includes(Number.NaN) || y.includes(Number.NaN)) return undefined;
  const system = names[0].endsWith("lon") && fitsDegrees({ x, y }) ? "EPSG:4326" : crs;
  if (system)
    table.warnings.push(...(await toLonLat({ x, y }, system, table.source, () => table.source)));
  const coordinates: Coordinates = { kind: system ? "lonlat" : "plane", x, y };
  return { coordinates, names: listed(names.map((name) => table.names[find(name)])) };
}

/** The table's WKT, if it lies where the nodes do. */
async function shapesBeside(
  { table, from }: Links,
  nodes: Coordinates,
  crs: string | undefined,
): Promise<Geometries | undefined> {
  const column = shapeColumn(table);
  const shapes = column < 0 ? undefined : await readShapes(table, (row) => table.text(column, row));
  if (!shapes) return undefined;
  if (crs && !fitsDegrees(shapes)) await shapesToDegrees(table, shapes, crs);
  const row = shapes.types.findIndex(Boolean);
  const [first, last] = [0, shapes.firstPoint[shapes.firstPart[row + 1]] - 1];
  const gap = (point: number): number =>
    Math.hypot(shapes.x[point] - nodes.x[from[row]], shapes.y[point] - nodes.y[from[row]]);
  const span = Math.hypot(shapes.x[last] - shapes.x[first], shapes.y[last] - shapes.y[first]);
  if (Math.min(gap(first), gap(last)) <= span + 1e-4) return shapes;
  table.warnings.push(
    `${table.source}: its lines do not lie at its nodes, so they were not used; give the network's \`crs\` if they have one of their own.`,
  );
  return undefined;
}

/** The rows of a table as links between nodes, which a node table lists or else the rows name. */
export async function tableLinks(
  table: Table,
  listedNodes: Nodes | undefined,
  crs: string | undefined,
) {
  const ends = requireEnds(table);
  const known = listedNodes ?? nodesOfEdges(table, ends);
  if (known.ids.length === 0) {
    throw new InputError(`${known.file} has no rows; a network needs at least one node.`);
  }
  const [from, to] = ends.map((column) => known.numbersOf(table, column));
  const links: Links = { table, nodeCount: known.ids.length, from, to, isMap: false };
  const placed = known.coordinates ? undefined : await placesOfEnds(links, crs);
  const coordinates = known.coordinates ?? placed?.coordinates;
  const shapes = coordinates && (await shapesBeside(links, coordinates, crs));
  if (coordinates) links.drawing = drawingOf(links, coordinates, shapes);
  links.isMap = shapes !== undefined;
  const names = ends.map((column) => table.names[column]);
  const where = known.placedBy ?? placed?.names;
  const source = `columns ${listed(names).replace(", ", " and ")}, ${where ? `placed by ${where}` : "with no positions"}`;
  const nodes: NodeSet = { ids: known.ids, coordinates, columns: known.columns, source };
  if (table.rowCount === 0 && links.nodeCount > 1) {
    table.warnings.push(
      `${table.source} has no rows, so ${counted(links.nodeCount, "node")} stand unconnected.`,
    );
  }
  return { links, nodes, bends: coordinates && shapes && bendsOf(links, coordinates, shapes) };
}

/** A table of links that comes alone. */
export async function edgeTableNetwork(
  table: Table,
  options: ReadingOptions,
): Promise<NetworkResult> {
  const { links, nodes, bends } = await tableLinks(table, undefined, options.crs);
  const priced = priceLinks(links, options);
  return {
    network: networkOf(nodes, priced, edgesOf(links, priced, bends)),
    warnings: table.warnings,
  };
}

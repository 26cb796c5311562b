import { createIdIndex, readTable } from "@hierx/geodata";
import { coordinateColumns } from "@hierx/geodata/internal";
import { InputError, type RunOptions } from "@hierx/graph";
import type { Bends, NodeSet } from "../links/edges.js";
import type { Links } from "../links/links.js";
import type { PricedLinks } from "../links/price.js";

/** Turns each arc to run as its edge does, and puts the two arcs of an edge into the row of the first. */
function joinArcs(
  { from, to }: Links,
  priced: PricedLinks,
  numbers: Float64Array,
  firstRows: Int32Array,
): void {
  const { forward } = priced;
  const backward = priced.backward === forward ? forward.slice() : priced.backward;
  priced.backward = backward;
  for (let row = 0; row < from.length; row++) {
    if (numbers[row] < 0) {
      [from[row], to[row]] = [to[row], from[row]];
      [forward[row], backward[row]] = [backward[row], forward[row]];
    }
    const first = firstRows[row];
    if (numbers[row] !== -numbers[first] || first === row) continue;
    if (from[row] !== from[first] || to[row] !== to[first]) continue;
    forward[first] = Math.min(forward[first], forward[row]);
    backward[first] = Math.min(backward[first], backward[row]);
    forward[row] = backward[row] = Infinity;
  }
}

/**
 * Makes the edges of a written folder again from its column `edge`, which is negative on an arc
 * that runs against its edge, and gives them their bends. Rows may have been added, removed or
 * sorted since.
 */
export async function restoreEdges(
  links: Links,
  priced: PricedLinks,
  bendsFile: string | undefined,
  nodes: NodeSet,
  options: RunOptions,
): Promise<Bends | undefined> {
  const { table } = links;
  const column = table.find("edge");
  if (column < 0) return undefined;
  const numbers = table.numbers(column, { blank: Number.NaN });
  // A row with no number is an edge of its own.
  const edges = numbers.map((number, row) =>
    Number.isSafeInteger(number) ? Math.abs(number) : -1 - row,
  );
  const index = createIdIndex(edges);
  joinArcs(links, priced, numbers, index.findAll(edges));
  if (!bendsFile || !nodes.coordinates) return undefined;

  const points = await readTable(bendsFile, options);
  const pair = coordinateColumns(points);
  if (!pair)
    throw new InputError(
      `${bendsFile} has no coordinates; write the folder again, or remove the file.`,
    );
  if (pair.kind !== nodes.coordinates.kind) {
    table.warnings.push(
      `${bendsFile} is no longer in the coordinates of the nodes, so the links are drawn straight.`,
    );
    return undefined;
  }
  const owners = points.numbers(points.require("edge"));
  const [x, y] = pair.columns.map((axis) => points.numbers(axis));
  const firstPoint = new Int32Array(table.rowCount).fill(-1);
  for (let point = 0; point < owners.length; point++) {
    const row = owners[point] === owners[point - 1] ? -1 : index.find(owners[point]);
    if (row >= 0) firstPoint[row] = point;
  }
  return (row, builder) => {
    for (let at = firstPoint[row]; at >= 0 && owners[at] === edges[row]; at++)
      builder.addPoint(x[at], y[at]);
  };
}

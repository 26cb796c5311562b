// Lines whose columns name their end nodes join by those, wherever they are drawn.
import type { Coordinates, Geometries, Ids, Table } from "@hierx/geodata";
import { LINE } from "@hierx/geodata/internal";
import { isBlank, isEmptyColumn } from "../links/cells.js";
import { endColumns } from "../links/ends.js";
import { nameOf } from "../links/names.js";
import { distanceOn } from "../network/distance.js";
import type { Tally } from "../network/tally.js";
import { nodesOfEdges } from "./node-table.js";

export interface StatedEnds {
  ids: Ids;
  coordinates: Coordinates;
  from: Uint32Array;
  to: Uint32Array;
  /** The two columns, in words. */
  names: string;
}

/** A line may stop so many metres short of its node, or a tenth of its span if that is more. */
const SLACK_METRES = 25;

/** Each node's place, as a point of the lines; -1 if none reaches it. A line may be drawn from either end. */
function placeNodes(lines: Geometries, nodeCount: number, sides: Uint32Array[]) {
  const { x, y, types, firstPart, firstPoint, kind } = lines;
  const distance = distanceOn(kind);
  const gap = (a: number, b: number): number => distance(x[a], y[a], x[b], y[b]);
  const forEachEnd = (
    visit: (node: number, own: number, other: number, partner: number) => void,
  ): void => {
    for (let row = 0; row < types.length; row++) {
      if (types[row] !== LINE) continue;
      const [first, last] = [firstPoint[firstPart[row]], firstPoint[firstPart[row + 1]] - 1];
      visit(sides[0][row], first, last, sides[1][row]);
      visit(sides[1][row], last, first, sides[0][row]);
    }
  };
  // A node is at one end or the other of its first line. Its other lines vote on which.
  const [place, spare, partners] = [0, 0, 0].map(() => new Int32Array(nodeCount).fill(-1));
  const votes = new Int32Array(nodeCount);
  forEachEnd((node, own, other, partner) => {
    if (place[node] < 0) [place[node], spare[node], partners[node]] = [own, other, partner];
    else {
      const [here, there] = [place[node], spare[node]].map((at) =>
        Math.min(gap(at, own), gap(at, other)),
      );
      votes[node] += Math.sign(here - there);
    }
  });
  const voted = place.map((at, node) => (votes[node] > 0 ? spare[node] : at));
  // A dead end is at the end that its neighbour leaves free.
  const points = voted.map((at, node) => {
    const taken =
      at >= 0 && votes[node] === 0 && votes[partners[node]] !== 0 ? voted[partners[node]] : -1;
    return taken >= 0 && gap(taken, at) < gap(taken, spare[node]) ? spare[node] : at;
  });
  let astray = 0;
  forEachEnd((node, own, other) => {
    const slack = Math.max(kind === "lonlat" ? SLACK_METRES : 0, gap(own, other) / 10);
    if (Math.min(gap(points[node], own), gap(points[node], other)) > slack) astray++;
  });
  return { points, astray };
}

/** The nodes that two columns name, or what speaks against their being nodes. */
function tryEnds(table: Table, lines: Geometries, columns: number[], isVague: boolean) {
  const lacking = (column: number): boolean => table.texts(column).some(isBlank);
  if (columns.some(lacking)) return "some rows have none";
  const nodes = nodesOfEdges(table, columns);
  const [from, to] = columns.map((column) => nodes.numbersOf(table, column));
  if (from.every((node, row) => node === to[row]) && nodes.ids.length === 1)
    return "they hold one value only";
  const { points, astray } = placeNodes(lines, nodes.ids.length, [from, to]);
  if (points.includes(-1)) return "no line reaches some of them";
  if (astray > (isVague ? 0.05 : 0.25) * 2 * from.length) return "lines that share one do not meet";
  const [x, y] = [lines.x, lines.y].map((axis) =>
    Float64Array.from(points, (point) => axis[point]),
  );
  // House numbers differ on every line. Nodes share a place only at a flyover.
  const places = (): number => new Set(Array.from(x, (east, node) => `${east} ${y[node]}`)).size;
  if (isVague && points.length > 1.4 * places()) return "lines that meet do not share one";
  return { ids: nodes.ids, coordinates: { kind: lines.kind, x, y }, from, to, astray };
}

/** Undefined if the table names no end nodes, or if what it names does not fit the lines. */
export function statedEnds(table: Table, lines: Geometries, tally: Tally): StatedEnds | undefined {
  const doubts: string[] = [];
  for (const { columns, isVague } of endColumns(table)) {
    if (columns.some((column) => isEmptyColumn(table, column))) continue;
    const names = columns.map((column) => nameOf(table, column)).join(" and ");
    const ends = tryEnds(table, lines, columns, isVague);
    if (typeof ends !== "string") {
      tally.add("line ends that are drawn far from the node that they name", ends.astray);
      return { ...ends, names };
    }
    // OSM has tags of these names, for the stops of a ferry.
    if (isVague && table.find("highway") >= 0) continue;
    doubts.push(
      `${table.source}: ${names} were not taken as end nodes, since ${ends}; lines join at shared vertices instead.`,
    );
  }
  table.warnings.push(...doubts);
  return undefined;
}

import type { Network } from "../network/network.js";
import { type Snapped, snapPoints } from "../snap/snapper.js";
import { type LocatedNetwork, located, nominalMetre, surfaceOf } from "../snap/surface.js";
import { isOpen } from "../snap/targets.js";
import { type AddChange, type Change, type Position, refusal } from "./change.js";
import { addedCosts } from "./costs.js";
import { freshIds, NewEdges, withNodes } from "./extend.js";
import { indexNearby } from "./nearby.js";
import { splitEdges } from "./split.js";

const JOIN_METRES = 250;
/** Ends this close are one place, and a place this close to a node is that node. */
const TOUCH_METRES = 5;
/** Where new lines meet each other, they join a street only if they are all but on it. */
const SHARED_JOIN_METRES = 25;

type Drawn = AddChange & { line: readonly Position[] };

/** A place where new lines end. */
interface End {
  at: Position;
  lines: Drawn[];
  /** -1 until it is known. */
  node: number;
}

/** The distinct ends, among them the nodes that the scenario made, and each line's two. */
function gatherEnds(network: LocatedNetwork, drawn: Drawn[], firstNewNode: number) {
  const { x, y } = network.coordinates;
  const { distance } = surfaceOf(network.coordinates);
  const touch = TOUCH_METRES * nominalMetre(network);
  const ends: End[] = [];
  for (let node = firstNewNode; node < network.nodeCount; node++) {
    ends.push({ at: [x[node], y[node]], lines: [], node });
  }
  const endAt = (at: Position, line: Drawn): End => {
    const isSame = (end: End): boolean =>
      distance(end.at[0], end.at[1], at[0], at[1]) <= (end.lines.includes(line) ? 0 : touch);
    const end = ends.find(isSame) ?? ends[ends.push({ at, lines: [], node: -1 }) - 1];
    end.lines.push(line);
    return end;
  };
  const pairs = drawn.map((change) =>
    [0, change.line.length - 1].map((vertex) => endAt(change.line[vertex], change)),
  );
  return { loose: ends.filter(({ node }) => node < 0), pairs };
}

/** Snaps the ends to any open edge: a new road may well join a motorway. */
function snapEnds(network: LocatedNetwork, ends: End[]): Snapped {
  const metre = nominalMetre(network);
  const reaches = ends.map(
    ({ lines }) =>
      lines[0].maxSnap ?? (lines.length > 1 ? SHARED_JOIN_METRES : JOIN_METRES) * metre,
  );
  const positions = ends.map(({ at }) => at);
  const reach = reaches.reduce((a, b) => Math.max(a, b));
  const index = indexNearby(network, { positions, reach }, (edge) => isOpen(network, edge));
  const [x, y] = [0, 1].map((axis) => positions.map((at) => at[axis]));
  const snapped = snapPoints(index, { x, y }, reach);
  ends.forEach(({ at, lines }, i) => {
    if (snapped.from[i] >= 0 && snapped.distance[i] <= reaches[i]) {
      const nearer = Math.round(snapped.fraction[i]);
      const gap = Math.abs(snapped.fraction[i] - nearer) * index.lines.length(snapped.edge[i]);
      if (gap <= TOUCH_METRES * metre) snapped.fraction[i] = nearer;
    } else if (lines.length > 1) {
      snapped.from[i] = -1;
      snapped.fraction[i] = 0;
    } else {
      throw refusal(
        lines[0],
        `adds a line that ends at ${at}, with no link within ${index.surface.describe(reaches[i])}; extend it, raise its maxSnap, or put a "node" there for a dead end`,
      );
    }
  });
  return snapped;
}

/** Gives every end its node, on a street or by itself. */
function joinEnds(base: LocatedNetwork, ends: End[]): LocatedNetwork {
  if (ends.length === 0) return base;
  const { network, nodes } = splitEdges(base, snapEnds(base, ends));
  const apart = ends.filter((_, i) => nodes[i] < 0);
  for (const [i, end] of ends.entries()) end.node = nodes[i];
  if (apart.length === 0) return network;
  for (const [i, end] of apart.entries()) end.node = network.nodeCount + i;
  const [x, y] = [0, 1].map((axis) => apart.map(({ at }) => at[axis]));
  return withNodes(network, { ids: freshIds(network.ids, apart.length), x, y });
}

/** Adds the links that are drawn as lines. They join other links at their ends only. */
export function addLines(
  source: Network,
  changes: readonly Change[],
  firstNewNode: number,
): Network {
  const drawn = changes.filter((c): c is Drawn => c.action === "add" && c.line !== undefined);
  if (drawn.length === 0) return source;
  const base = located(source, "A line");
  const { loose, pairs } = gatherEnds(base, drawn, firstNewNode);
  const network = joinEnds(base, loose);
  const { x, y } = network.coordinates;
  const { distance } = surfaceOf(network.coordinates);
  const added = new NewEdges();
  drawn.forEach((change, i) => {
    const [from, to] = pairs[i].map(({ node }) => node);
    if (from === to) {
      throw refusal(
        change,
        "adds a line whose two ends meet the network at one place; draw it between two",
      );
    }
    const bends = change.line.slice(1, -1);
    const path: Position[] = [[x[from], y[from]], ...bends, [x[to], y[to]]];
    const length = path
      .slice(1)
      .reduce((sum, at, k) => sum + distance(path[k][0], path[k][1], at[0], at[1]), 0);
    for (const at of bends) added.addPoint(at[0], at[1]);
    added.addEdge({ from, to, ...addedCosts(network, change, length) });
  });
  return added.appendTo(network);
}

import type { Coordinates } from "@hierx/geodata";
import { strongComponents } from "@hierx/graph";
import { METRES_PER_DEGREE, metresBetween } from "./distance.js";
import { networkGraph } from "./graph.js";
import type { Network } from "./network.js";

export const SCRAPS = "edges on scraps cut off from the network, to which no point will snap";

const SCRAP_NODES = 100;
const NEAR_METRES = 500;
const CELL_DEGREES = NEAR_METRES / METRES_PER_DEGREE;
const COLUMNS = Math.floor(360 / CELL_DEGREES);

const rowOf = (lat: number): number => Math.floor((lat + 90) / CELL_DEGREES);
const columnOf = (lon: number): number => Math.floor(((lon + 180) / 360) * COLUMNS);
const cellAt = (row: number, column: number): number =>
  (row * COLUMNS + ((column + COLUMNS) % COLUMNS)) | 0;

/** Lists each of `nodes` in every cell that has a place near it. */
function indexByReach(nodes: number[], { x, y }: Coordinates): Map<number, number[]> {
  const cells = new Map<number, number[]>();
  for (const node of nodes) {
    const [row, column] = [rowOf(y[node]), columnOf(x[node])];
    const reach = Math.ceil(1 / Math.max(0.1, Math.cos((y[node] * Math.PI) / 180)));
    for (let r = row - 1; r <= row + 1; r++) {
      for (let c = column - reach; c <= column + reach; c++) {
        const listed = cells.get(cellAt(r, c));
        if (listed) listed.push(node);
        else cells.set(cellAt(r, c), [node]);
      }
    }
  }
  return cells;
}

/**
 * Sets `noSnap` on scraps: small parts that cannot be both entered and left, beside a large part.
 * They are gaps in the map, or ends cut off by the extract, and would trap whoever lives by them.
 * A small part far from any large one is a real island, and keeps its people.
 */
export function markScraps(network: Network): { network: Network; scrapEdges: number } {
  const { coordinates, edges, nodeCount } = network;
  if (coordinates?.kind !== "lonlat") return { network, scrapEdges: 0 };
  const { labels, sizes, count } = strongComponents(networkGraph(network));
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  const isSmall = (node: number): boolean =>
    sizes[labels[node]] < SCRAP_NODES && 2 * sizes[labels[node]] <= largest;
  const suspects: number[] = [];
  for (let node = 0; node < nodeCount; node++) if (isSmall(node)) suspects.push(node);
  if (suspects.length === 0) return { network, scrapEdges: 0 };

  const { x, y } = coordinates;
  const cells = indexByReach(suspects, coordinates);
  const isScrap = new Uint8Array(count);
  let lastCell = -1;
  let waiting: number[] | undefined;
  function condemnNear(lon: number, lat: number): void {
    const cell = cellAt(rowOf(lat), columnOf(lon));
    if (cell !== lastCell) waiting = cells.get(cell);
    lastCell = cell;
    if (!waiting) return;
    for (let i = waiting.length - 1; i >= 0; i--) {
      const node = waiting[i];
      if (!isScrap[labels[node]] && metresBetween(lon, lat, x[node], y[node]) > NEAR_METRES)
        continue;
      isScrap[labels[node]] = 1;
      waiting[i] = waiting[waiting.length - 1];
      waiting.pop();
    }
  }
  const { from, to, geometry } = edges;
  const noSnap = edges.noSnap?.slice() ?? new Uint8Array(from.length);
  for (let edge = 0; edge < from.length; edge++) {
    if (noSnap[edge] || isSmall(from[edge]) || isSmall(to[edge])) continue;
    condemnNear(x[from[edge]], y[from[edge]]);
    condemnNear(x[to[edge]], y[to[edge]]);
    if (!geometry) continue;
    for (let at = geometry.first[edge]; at < geometry.first[edge + 1]; at++) {
      condemnNear(geometry.x[at], geometry.y[at]);
    }
  }

  let scrapEdges = 0;
  for (let edge = 0; edge < from.length; edge++) {
    const [a, b] = [from[edge], to[edge]];
    // A one-way edge that joins a small part to another is a trap however long it is.
    const trap = labels[a] !== labels[b] && (isSmall(a) || isSmall(b));
    if (noSnap[edge] || !(trap || isScrap[labels[a]])) continue;
    noSnap[edge] = 1;
    scrapEdges++;
  }
  return { network: { ...network, edges: { ...edges, noSnap } }, scrapEdges };
}

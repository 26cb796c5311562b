// Exact costs from a router: one to all, all to one, and many to many.
import { Dijkstra, InputError } from "@hierx/graph";
import { costsToward, wholeAscent } from "./lists/ascent.js";
import { indexed } from "./lists/masks.js";
import { orderOrigins } from "./lists/origins.js";
import { backwards, type Router, type RouterOptions } from "./router.js";
import { BOUNDED_TILE, evenTile, isBounded, launch } from "./run/launch.js";
import { listTo } from "./run/prepare.js";
import { tileLimits } from "./run/tasks.js";

export interface CostOptions {
  /** Costs above it come out as `Infinity`. One that equals it is inside, whatever its rounding. */
  maxCost?: number;
}

export interface MatrixOptions extends CostOptions, RouterOptions {
  origins: ArrayLike<number>;
  destinations: ArrayLike<number>;
}

/** The longest typed array that every engine allows. */
const MOST_CELLS = 2 ** 30;

function boundOf({ maxCost = Infinity }: CostOptions): number {
  if (typeof maxCost === "number" && maxCost >= 0) return maxCost * (1 + 1e-12);
  throw new InputError(`\`maxCost\` must be 0 or more, but is ${maxCost}.`);
}

function checkedNodes({ graph }: Router, nodes: ArrayLike<number>, name: string): number[] {
  if (typeof nodes?.length !== "number")
    throw new InputError(`The ${name} must be a list of nodes.`);
  return Array.from(nodes, (node) => {
    if (node >>> 0 === node && node < graph.nodeCount) return node;
    throw new InputError(
      `The ${name} hold ${node}, but nodes run from 0 to ${graph.nodeCount - 1}.`,
    );
  });
}

/** The cost from every node to one, or to the nearest of several; `Infinity` where there is no way. */
export function costsTo(
  router: Router,
  nodes: number | ArrayLike<number>,
  options: CostOptions = {},
): Float64Array {
  const bound = boundOf(options);
  const { contraction } = router;
  const { nodeToPlace } = contraction;
  const ends = checkedNodes(router, typeof nodes === "number" ? [nodes] : nodes, "nodes");
  const backward = new Dijkstra(contraction.down);
  backward.start(ends.map((node) => nodeToPlace[node]));
  while (backward.next(bound) >= 0);
  const byPlace = costsToward(wholeAscent(contraction), backward);
  const { costs } = backward;
  for (let node = 0; node < costs.length; node++) {
    const cost = byPlace[nodeToPlace[node]];
    costs[node] = cost <= bound ? cost : Infinity;
  }
  return costs;
}

/** The cost to every node from one, or from the nearest of several. */
export function costsFrom(
  router: Router,
  nodes: number | ArrayLike<number>,
  options: CostOptions = {},
): Float64Array {
  return costsTo(backwards(router), nodes, options);
}

function maskOf(nodes: readonly number[], nodeCount: number): Uint8Array {
  const mask = new Uint8Array(nodeCount);
  for (const node of nodes) mask[node] = 1;
  return mask;
}

/** Row by row: the cost from `origins[i]` to `destinations[j]` is at `i * destinations.length + j`. */
export async function costMatrix(router: Router, options: MatrixOptions): Promise<Float64Array> {
  const bound = boundOf(options);
  const rows = checkedNodes(router, options.origins, "origins");
  const columns = checkedNodes(router, options.destinations, "destinations");
  if (rows.length * columns.length > MOST_CELLS) {
    throw new InputError(
      `A matrix of ${rows.length} by ${columns.length} is too large to hold; ask for ${Math.floor(MOST_CELLS / columns.length)} origins at a time.`,
    );
  }
  const matrix = new Float64Array(rows.length * columns.length);
  if (matrix.length === 0) return matrix;
  // A sweep costs the same for any number of targets on its way, so it starts from the fewer.
  const isTurned = 2 * columns.length < rows.length;
  const [sources, targets] = isTurned ? [columns, rows] : [rows, columns];
  const [sourceStep, targetStep] = isTurned ? [1, columns.length] : [columns.length, 1];
  const oriented = isTurned ? backwards(router) : router;
  const { nodeCount } = router.graph;
  const isTarget = maskOf(targets, nodeCount);
  const { nodes, indices } = indexed(isTarget);
  const cells = Uint32Array.from(targets, (node) => indices[node] - 1);
  const positions = new Map<number, number[]>(sources.map((node) => [node, []]));
  for (const [i, node] of sources.entries()) positions.get(node)?.push(i);
  const shortens = isBounded(bound);
  const origins = orderOrigins(oriented, maskOf(sources, nodeCount), { inTiles: shortens });
  await launch(
    {
      ladder: oriented.contraction,
      list: listTo(oriented, isTarget, [{ values: indices, factor: 1 }]),
      origins,
      output: "table",
      forms: [],
      columns: 1,
      targetCount: nodes.length,
      bound,
      selfInteraction: true,
      shortens,
      tileLimits: shortens ? tileLimits(positions.size, BOUNDED_TILE) : [evenTile(positions.size)],
    },
    options,
    ({ values }, first) => {
      for (let start = 0, origin = first; start < values.length; start += nodes.length, origin++) {
        for (const i of positions.get(origins.nodes[origin]) ?? []) {
          for (let j = 0; j < cells.length; j++) {
            matrix[i * sourceStep + j * targetStep] = values[start + cells[j]];
          }
        }
      }
    },
  );
  return matrix;
}

import type { Graph } from "@hierx/graph";
import { sharedArray } from "@hierx/graph";
import { allocateArcs } from "@hierx/graph/internal";
import { type Contraction, sortArcs } from "./contraction.js";
import { Links } from "./links.js";
import { ShortcutFinder } from "./shortcuts.js";

/** Busier nodes stay in the core: removing one costs the square of its degree. */
const MAX_DEGREE = 24;
/** The limit until the graph has shrunk to this share. One that never does is dense, and best left so. */
const EARLY_MAX_DEGREE = 12;
const EARLY_SHARE = 2 / 3;
/** Bounds the depth of the hierarchy, and so of the recursion in searches. */
const MAX_ROUNDS = 400;
/** Spreads removals evenly, which keeps the hierarchy shallow. */
const DEPTH_WEIGHT = 0.25;
const SETTLES_TO_SCORE = 5;
const SETTLES_TO_CONTRACT = 40;

/** Breaks ties without lining up along chains, as node numbers would. */
const jitter = (node: number): number => (Math.imul(node, 0x9e3779b1) >>> 12) / 2 ** 24;

/**
 * Removes nodes in rounds. Each round takes those that score lower than all their neighbours, so no
 * two are adjacent, and visits them in node order, which keeps memory access local.
 */
export function contract(
  graph: Graph,
  options: { onFraction?: (fraction: number) => void } = {},
): { contraction: Contraction; nodesExplored: number } {
  const { nodeCount, directed } = graph;
  const links = new Links(graph);
  const { first, degree } = links;
  const finder = new ShortcutFinder(links, directed);
  const score = new Float32Array(nodeCount);
  const depth = new Uint16Array(nodeCount);
  const stale = new Uint8Array(nodeCount).fill(1);
  const remaining = new Uint32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) remaining[node] = node;
  const placeToNode = new Uint32Array(nodeCount);
  let remainingCount = nodeCount;
  let maxDegree = EARLY_MAX_DEGREE;

  const rescore = (node: number): void => {
    const count = degree[node];
    stale[node] = 0;
    if (count > maxDegree) score[node] = Infinity;
    else if (count <= 2) score[node] = count - 8 + DEPTH_WEIGHT * depth[node] + jitter(node);
    else {
      const shortcuts = count === 3 ? 3 : finder.find(node, SETTLES_TO_SCORE) / (directed ? 2 : 1);
      score[node] = (2 * shortcuts) / count + DEPTH_WEIGHT * depth[node] + jitter(node);
    }
  };
  const isLowest = (node: number): boolean => {
    const { neighbour } = links;
    if (stale[node] || score[node] === Infinity) return false;
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      if (score[neighbour[link]] < score[node]) return false;
    }
    return true;
  };
  const remove = (node: number): void => {
    bypass(links, finder, node);
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      const other = links.neighbour[link];
      stale[other] = 1;
      if (depth[other] <= depth[node]) depth[other] = depth[node] + 1;
    }
  };

  for (let round = 0; round < MAX_ROUNDS && remainingCount > 0; round++) {
    if (maxDegree < MAX_DEGREE && remainingCount < nodeCount * EARLY_SHARE) {
      maxDegree = MAX_DEGREE;
      stale.fill(1);
    }
    for (let i = 0; i < remainingCount; i++) if (stale[remaining[i]]) rescore(remaining[i]);
    let kept = 0;
    let place = remainingCount;
    for (let i = 0; i < remainingCount; i++) {
      const node = remaining[i];
      if (isLowest(node)) {
        remove(node);
        placeToNode[--place] = node;
      } else remaining[kept++] = node;
    }
    if (kept === remainingCount) break;
    remainingCount = kept;
    options.onFraction?.(1 - Math.log(kept + 1) / Math.log(nodeCount + 1));
  }
  placeToNode.set(remaining.subarray(0, remainingCount));

  const nodeToPlace = sharedArray(Uint32Array, nodeCount);
  for (let place = 0; place < nodeCount; place++) nodeToPlace[placeToNode[place]] = place;
  const up = freeze(links, links.costOut, nodeToPlace);
  const down = directed ? freeze(links, links.costIn, nodeToPlace) : up;
  const core = sharedArray(Uint8Array, nodeCount).fill(1, 0, remainingCount);
  return { contraction: { nodeToPlace, core, up, down }, nodesExplored: finder.explored };
}

/** Takes a node out, and adds the shortcuts that keep the costs between the others. */
function bypass(links: Links, finder: ShortcutFinder, node: number): void {
  const degree = links.degree[node];
  const count = finder.find(node, degree > 2 ? Math.min(SETTLES_TO_CONTRACT, degree ** 2) : 0);
  const { found } = finder;
  links.detach(node);
  for (let i = 0; i < 3 * count; i += 3) links.addArc(found[i], found[i + 1], found[i + 2]);
}

/** Contracts from the last node down, for as long as nodes stay small, and never the first `keep`. */
export function contractInOrder(
  graph: Graph,
  keep: number,
): { up: Graph; down: Graph; coreCount: number } {
  const links = new Links(graph);
  const finder = new ShortcutFinder(links, graph.directed);
  let coreCount = graph.nodeCount;
  while (coreCount > keep && links.degree[coreCount - 1] <= 4 * MAX_DEGREE)
    bypass(links, finder, --coreCount);
  const same = links.first.map((_, node) => node);
  const up = freeze(links, links.costOut, same);
  return { up, down: graph.directed ? freeze(links, links.costIn, same) : up, coreCount };
}

function freeze(links: Links, costs: Float64Array, nodeToPlace: Uint32Array): Graph {
  const { first, degree, neighbour } = links;
  const degrees = sharedArray(Uint32Array, first.length + 1);
  for (let node = 0; node < first.length; node++) {
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      if (costs[link] < Infinity) degrees[nodeToPlace[node] + 1]++;
    }
  }
  const graph = allocateArcs(degrees, true);
  for (let node = 0; node < first.length; node++) {
    let arc = graph.firstArc[nodeToPlace[node]];
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      if (costs[link] === Infinity) continue;
      graph.head[arc] = nodeToPlace[neighbour[link]];
      graph.cost[arc++] = costs[link];
    }
    sortArcs(graph, nodeToPlace[node]);
  }
  return graph;
}

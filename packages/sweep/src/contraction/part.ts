// One part of a graph, contracted by itself. The nodes on its border stay, so parts never interact.
import { type Graph, sharedArray } from "@hierx/graph";
import { defineJob } from "@hierx/parallel";
import type { Stretch } from "../layout/split.js";
import { Links } from "./links.js";
import { Remover } from "./rounds.js";
import { ShortcutFinder } from "./shortcuts.js";

/** What is left to contract. `border` and `depth` are by position. */
export interface Stage {
  graph: Graph;
  positionToNode: Uint32Array;
  nodeToPosition: Uint32Array;
  /** 1 where a link leads to or from another part. */
  border: Uint8Array;
  depth: Uint16Array;
  isSparse: boolean;
}

export interface ContractedPart {
  /** Positions in the stage: those that are left, rising, then the removed, the last removed first. */
  order: Uint32Array;
  leftCount: number;
  /** These three follow `order`, and their heads are positions in the stage. */
  up: Graph;
  down: Graph;
  depth: Uint16Array;
  nodesExplored: number;
}

/** A part stops at this share of its nodes, or this multiple of its border. Going on makes cliques. */
const LEFT_SHARE = 0.06;
const LEFT_PER_BORDER = 4;

function arcsWithin({ graph, positionToNode, nodeToPosition }: Stage, part: Stretch): Graph {
  const nodeCount = part.end - part.first;
  let room = 0;
  for (let at = part.first; at < part.end; at++) {
    room += graph.firstArc[positionToNode[at] + 1] - graph.firstArc[positionToNode[at]];
  }
  const firstArc = new Uint32Array(nodeCount + 1);
  const head = new Uint32Array(room);
  const cost = new Float64Array(room);
  let next = 0;
  for (let local = 0; local < nodeCount; local++) {
    const node = positionToNode[part.first + local];
    for (let arc = graph.firstArc[node], end = graph.firstArc[node + 1]; arc < end; arc++) {
      const other = nodeToPosition[graph.head[arc]] - part.first;
      if (other < 0 || other >= nodeCount) continue;
      head[next] = other;
      cost[next++] = graph.cost[arc];
    }
    firstArc[local + 1] = next;
  }
  return { nodeCount, directed: graph.directed, firstArc, head: head.subarray(0, next), cost };
}

export function contractPart(stage: Stage, part: Stretch): ContractedPart {
  const links = new Links(arcsWithin(stage, part));
  const finder = new ShortcutFinder(links);
  const frozen = stage.border.subarray(part.first, part.end);
  const depth = stage.depth.slice(part.first, part.end);
  let borderCount = 0;
  for (let node = 0; node < frozen.length; node++) borderCount += frozen[node];
  const leave = borderCount && Math.max(LEFT_SHARE * frozen.length, LEFT_PER_BORDER * borderCount);
  const remover = new Remover(links, finder, { frozen, depth, leave, isSparse: stage.isSparse });
  remover.run();
  const { order, leftCount } = remover;
  const up = links.freeze("out", order, part.first);
  const down = links.directed ? links.freeze("in", order, part.first) : up;
  const positions = sharedArray(Uint32Array, order.length);
  for (let i = 0; i < order.length; i++) positions[i] = part.first + order[i];
  const depths = new Uint16Array(leftCount);
  for (let i = 0; i < leftCount; i++) depths[i] = depth[order[i]];
  return { order: positions, leftCount, up, down, depth: depths, nodesExplored: finder.explored };
}

export const partJob = defineJob<Stage, Stretch, ContractedPart>({
  name: "hierx.contract",
  module: import.meta.url,
  start: (stage) => (part) => contractPart(stage, part),
});

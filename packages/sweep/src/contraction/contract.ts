// Contracts in stages. Each cuts what is left into parts along the seams of the layout and thins them
// side by side. A part fits in the cache, so this is quicker than whole rounds even on one core.
import { type Graph, type RunOptions, sharedArray } from "@hierx/graph";
import { allocateArcs } from "@hierx/graph/internal";
import { inlineScheduler, runJob, type Scheduler } from "@hierx/parallel";
import { clusterLayout, type Layout } from "../layout/cluster.js";
import { lengthOf, type Stretch, split } from "../layout/split.js";
import type { Contraction } from "./contraction.js";
import { type ContractedPart, contractPart, partJob, type Stage } from "./part.js";
import { EARLY_SHARE } from "./rounds.js";

const LARGEST_PART = 32_768;
/** A stage has at least this many parts, until what is left is too small to share out. */
const FEWEST_PARTS = 4;
const SMALLEST_STAGE = 3000;
/** After a stage that leaves more than this share, one last takes all that is left. */
const STALLED_SHARE = 0.7;

export interface Contracted {
  contraction: Contraction;
  /** By the searches for witnesses. */
  nodesExplored: number;
}

interface Left extends Layout {
  graph: Graph;
  depth: Uint16Array;
  /** The node of the whole graph at each position. */
  nodes: Uint32Array;
}

interface Finished {
  nodes: Uint32Array;
  parts: ContractedPart[];
}

function openStage(left: Left, parts: readonly Stretch[], isSparse: boolean): Stage {
  const { graph, positionToNode, depth } = left;
  const { nodeCount, firstArc, head } = graph;
  const nodeToPosition = sharedArray(Uint32Array, nodeCount);
  const partOf = new Uint16Array(nodeCount);
  for (const [index, { first, end }] of parts.entries()) {
    for (let at = first; at < end; at++) {
      nodeToPosition[positionToNode[at]] = at;
      partOf[positionToNode[at]] = index;
    }
  }
  const border = sharedArray(Uint8Array, nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = firstArc[node], end = firstArc[node + 1]; arc < end; arc++) {
      if (partOf[head[arc]] === partOf[node]) continue;
      border[nodeToPosition[node]] = border[nodeToPosition[head[arc]]] = 1;
    }
  }
  return { graph, positionToNode, nodeToPosition, border, depth, isSparse };
}

/** The nodes that the parts have left, with their arcs and those between the parts. */
function closeStage(left: Left, stage: Stage, parts: Stretch[], done: ContractedPart[]): Left {
  const { graph, positionToNode, nodeToPosition } = stage;
  const count = done.reduce((sum, part) => sum + part.leftCount, 0);
  const nodes = new Uint32Array(count);
  const seam = new Uint8Array(count);
  const depth = sharedArray(Uint16Array, count);
  const renamed = new Uint32Array(graph.nodeCount);
  let next = 0;
  let passed = 0;
  for (const part of done) {
    depth.set(part.depth, next);
    for (let i = 0; i < part.leftCount; i++, next++) {
      const at = part.order[i];
      for (; passed <= at; passed++) seam[next] = Math.max(seam[next], left.seam[passed]);
      nodes[next] = left.nodes[at];
      renamed[at] = next;
    }
  }
  const eachArc = (take: (from: number, to: number, cost: number) => void): void => {
    for (const [index, { order, leftCount, up }] of done.entries()) {
      const { first, end } = parts[index];
      for (let i = 0; i < leftCount; i++) {
        const from = renamed[order[i]];
        for (let arc = up.firstArc[i]; arc < up.firstArc[i + 1]; arc++) {
          take(from, renamed[up.head[arc]], up.cost[arc]);
        }
        if (!stage.border[order[i]]) continue;
        const node = positionToNode[order[i]];
        for (let arc = graph.firstArc[node]; arc < graph.firstArc[node + 1]; arc++) {
          const at = nodeToPosition[graph.head[arc]];
          if (at < first || at >= end) take(from, renamed[at], graph.cost[arc]);
        }
      }
    }
  };
  const degrees = sharedArray(Uint32Array, count + 1);
  eachArc((from) => degrees[from + 1]++);
  const rest = allocateArcs(degrees, graph.directed);
  let arc = 0;
  eachArc((_, to, cost) => {
    rest.head[arc] = to;
    rest.cost[arc++] = cost;
  });
  const same = sharedArray(Uint32Array, count);
  for (let at = 0; at < count; at++) same[at] = at;
  return { graph: rest, positionToNode: same, seam, depth, nodes };
}

/** Numbers the places from the last stage down. What that stage left is the core. */
function assemble({ nodeCount, directed }: Graph, stages: Finished[]): Contracted {
  const runs = stages
    .toReversed()
    .flatMap(({ nodes, parts }, age) =>
      parts.map((part) => ({ nodes, part, first: age === 0 ? 0 : part.leftCount })),
    );
  const nodeToPlace = sharedArray(Uint32Array, nodeCount);
  let place = 0;
  for (const { nodes, part, first } of runs) {
    for (let i = first; i < part.order.length; i++) nodeToPlace[nodes[part.order[i]]] = place++;
  }
  const join = (side: "up" | "down"): Graph => {
    const arcsOf = ({ part, first }: (typeof runs)[number]): number =>
      part[side].head.length - part[side].firstArc[first];
    const arcCount = runs.reduce((sum, run) => sum + arcsOf(run), 0);
    const firstArc = sharedArray(Uint32Array, nodeCount + 1);
    const head = sharedArray(Uint32Array, arcCount);
    const cost = sharedArray(Float64Array, arcCount);
    let joined = 0;
    for (const { nodes, part, first } of runs) {
      const arcs = part[side];
      const start = arcs.firstArc[first];
      const shift = firstArc[joined] - start;
      cost.set(arcs.cost.subarray(start), firstArc[joined]);
      for (let i = first; i < arcs.nodeCount; i++)
        firstArc[++joined] = arcs.firstArc[i + 1] + shift;
      for (let arc = start; arc < arcs.head.length; arc++) {
        head[arc + shift] = nodeToPlace[nodes[arcs.head[arc]]];
      }
    }
    return { nodeCount, directed: true, firstArc, head, cost };
  };
  const up = join("up");
  const core = sharedArray(Uint8Array, nodeCount).fill(1, 0, runs[0].part.leftCount);
  return {
    contraction: { nodeToPlace, core, up, down: directed ? join("down") : up },
    nodesExplored: runs.reduce((sum, { part }) => sum + part.nodesExplored, 0),
  };
}

type Work = { stage: Stage; parts: Stretch[] };

/** Yields each stage's work and takes its results. The parts depend on the graph alone. */
function* stagesOf(graph: Graph, layout: Layout): Generator<Work, Contracted, ContractedPart[]> {
  const depth = sharedArray(Uint16Array, graph.nodeCount);
  let left: Left = { ...layout, graph, depth, nodes: layout.positionToNode };
  const stages: Finished[] = [];
  for (let isStalled = false; ; ) {
    const whole = { first: 0, end: left.graph.nodeCount };
    const limit = Math.min(LARGEST_PART, (1.3 * whole.end) / FEWEST_PARTS);
    const isLast = isStalled || whole.end < SMALLEST_STAGE;
    const parts = isLast ? [whole] : split(left.seam, whole, limit);
    const stage = openStage(left, parts, whole.end < EARLY_SHARE * graph.nodeCount);
    const done = yield { stage, parts };
    stages.push({ nodes: left.nodes, parts: done });
    if (isLast) return assemble(graph, stages);
    left = closeStage(left, stage, parts, done);
    isStalled = left.graph.nodeCount > STALLED_SHARE * whole.end;
  }
}

/** On the calling thread, with the same result as `contractOn`. */
export function contract(graph: Graph): Contracted {
  const stages = stagesOf(graph, clusterLayout(graph));
  for (let step = stages.next(); ; ) {
    if (step.done) return step.value;
    const { stage, parts } = step.value;
    step = stages.next(parts.map((part) => contractPart(stage, part)));
  }
}

export async function contractOn(
  graph: Graph,
  layout: Layout,
  { scheduler = inlineScheduler, signal, onProgress }: RunOptions & { scheduler?: Scheduler },
): Promise<Contracted> {
  const stages = stagesOf(graph, layout);
  for (let step = stages.next(), index = 0; ; index++) {
    if (step.done) return step.value;
    const { stage, parts } = step.value;
    // The largest go first, so that no worker is left with one at the end.
    const tasks = parts.toSorted((a, b) => lengthOf(b) - lengthOf(a));
    const done = await runJob(
      graph.nodeCount < SMALLEST_STAGE ? inlineScheduler : scheduler,
      partJob,
      {
        shared: stage,
        tasks,
        signal,
        // Each stage takes about half as long as the one before.
        onProgress: (count, total) => {
          const share = 1 - (1 - count / total / 2) / 2 ** index;
          onProgress?.({ stage: "Contracting", done: Math.floor(100 * share), total: 100 });
        },
      },
    );
    step = stages.next(parts.map((part) => done[tasks.indexOf(part)]));
  }
}

import { InputError } from "@hierx/graph";

export interface Sample {
  nodes: Uint32Array;
  /** How many candidates each stands for. A weighted sum estimates the total without bias. */
  weights: Float64Array;
}

export function checkSampleCount(samples: number): number {
  if (Number.isInteger(samples) && samples >= 1) return samples;
  throw new InputError(`The number of samples must be a whole number from 1, but is ${samples}.`);
}

/** 1 at the listed nodes, or at all when there is no list. */
export function maskOf(nodeCount: number, nodes?: ArrayLike<number>): Uint8Array {
  const listed = new Uint8Array(nodeCount).fill(nodes ? 0 : 1);
  for (let i = 0; nodes && i < nodes.length; i++) {
    if (listed[nodes[i]] === undefined) {
      throw new InputError(`There is no node ${nodes[i]} in a graph of ${nodeCount} nodes.`);
    }
    listed[nodes[i]] = 1;
  }
  return listed;
}

export function nodeList(nodeCount: number, nodes?: ArrayLike<number>): Uint32Array {
  const listed = maskOf(nodeCount, nodes);
  const list = new Uint32Array(nodeCount);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) if (listed[node]) list[count++] = node;
  return list.subarray(0, count);
}

/** Without replacement, each candidate equally likely. */
export function uniformSample(
  candidates: Uint32Array,
  count: number,
  random: () => number,
): Sample {
  const { nodes } = weightedSample(candidates, () => 1, count, random);
  return { nodes, weights: new Float64Array(nodes.length).fill(candidates.length / nodes.length) };
}

/**
 * Priority sampling (Duffield, Lund and Thorup): without replacement, and about in proportion to
 * `importance`. A candidate of importance 0 is never drawn.
 */
export function weightedSample(
  candidates: Uint32Array,
  importance: (node: number) => number,
  count: number,
  random: () => number,
): Sample {
  const best: { node: number; priority: number }[] = [];
  let threshold = 0;
  const prune = (): void => {
    best.sort((a, b) => b.priority - a.priority);
    if (best.length <= count) return;
    threshold = best[count].priority;
    best.length = count;
  };
  for (let i = 0; i < candidates.length; i++) {
    const node = candidates[i];
    const priority = importance(node) / (1 - random());
    if (priority > threshold && best.push({ node, priority }) > 2 * count) prune();
  }
  prune();
  const nodes = Uint32Array.from(best, ({ node }) => node).sort();
  return {
    nodes,
    weights: Float64Array.from(nodes, (n) => Math.max(1, threshold / importance(n))),
  };
}

/** Adds `share` of importance to the candidates, in proportion to `size`, unless that is all 0. */
export function addImportance(
  importance: Float64Array,
  candidates: Uint32Array,
  { share, size }: { share: number; size: (node: number) => number },
): void {
  let total = 0;
  for (let i = 0; i < candidates.length; i++) total += size(candidates[i]);
  if (!(total > 0 && total < Infinity)) return;
  for (let i = 0; i < candidates.length; i++) {
    importance[candidates[i]] += share * (size(candidates[i]) / total);
  }
}

export const valuesAt = (values: ArrayLike<number>, nodes: Uint32Array): Float64Array =>
  Float64Array.from(nodes, (node) => values[node]);

import { type Graph, InputError, reverseGraph, seededRandom } from "@hierx/graph";
import { nodeList, uniformSample, valuesAt } from "../sampled/sample.js";
import { type Baseline, type BaselineOptions, DEFAULT_MAX_MEMORY } from "./baseline.js";
import { searchRows } from "./cost-rows.js";
import { pseudoInverse } from "./pseudo-inverse.js";
import { combine, multiply, operatorOf, weighRows } from "./row-matrix.js";

export interface NystromOptions extends BaselineOptions {
  /** How many nodes to draw at random, or the nodes themselves. */
  landmarks: number | ArrayLike<number>;
  seed?: number;
}

function chooseLandmarks({ nodeCount }: Graph, { landmarks, seed = 1 }: NystromOptions) {
  const count = typeof landmarks === "number" ? landmarks : landmarks.length;
  if (!Number.isInteger(count) || count < 1 || count > nodeCount) {
    throw new InputError(`Nyström needs from 1 to ${nodeCount} landmarks, but got ${count}.`);
  }
  if (typeof landmarks !== "number") return nodeList(nodeCount, landmarks);
  return uniformSample(nodeList(nodeCount), count, seededRandom(seed)).nodes;
}

/**
 * Standard Nyström, `C W⁺ R`: the weights to the landmarks, the pseudo-inverse of those between
 * them, and those from them. On an undirected graph `R` is the transpose of `C`.
 */
export async function buildNystrom(graph: Graph, options: NystromOptions): Promise<Baseline> {
  const { nodeCount, directed } = graph;
  const landmarks = chooseLandmarks(graph, options);
  const copies = directed ? 2 : 1;
  const search = { ...options, maxMemory: (options.maxMemory ?? DEFAULT_MAX_MEMORY) / copies };
  const outward = await searchRows(graph, landmarks, search);
  const inward = directed ? await searchRows(reverseGraph(graph), landmarks, search) : outward;
  return {
    nodesExplored: outward.nodesExplored + (directed ? inward.nodesExplored : 0),
    entries: copies * outward.entries,
    bytes: copies * outward.bytes,
    async operator(decay) {
      const from = weighRows(outward.rows, decay);
      const to = directed ? weighRows(inward.rows, decay) : from;
      const inverse = pseudoInverse(to.map(({ values }) => valuesAt(values, landmarks)));
      return operatorOf(nodeCount, {
        apply: (x) => combine(to, inverse.solve(multiply(from, x)), nodeCount),
        applyTransposed: (x) => combine(from, inverse.solveTransposed(multiply(to, x)), nodeCount),
      });
    },
  };
}

import { Dijkstra, type Graph, seededRandom } from "@hierx/graph";
import type { Router } from "@hierx/sweep";
import { estimateError, type SampledError } from "./estimate.js";
import { checkField, exactFields, type SamplingOptions } from "./exact.js";
import { addImportance, checkSampleCount, nodeList, valuesAt, weightedSample } from "./sample.js";

interface State {
  graph: Graph;
  /** Per node of this graph; 0 at nodes that are not destinations. */
  activity: ArrayLike<number>;
  /** The graph's router, if there is one already. */
  router?: Router;
}

export interface ChangeErrorOptions extends SamplingOptions {
  before: State;
  /** New nodes follow the old ones. They had no value before, and are not sampled. */
  after: State;
  /** The approximate field after, less the one before, per node of the changed graph. */
  change: ArrayLike<number>;
  /** The ends of the changed links. Samples around them catch a change that was missed. */
  near?: ArrayLike<number>;
}

const NEIGHBOURHOOD = 20_000;
/** The percentile of relative error leaves out changes below this share of the largest. */
const NEGLIGIBLE = 0.01;
/** Equal sums taken in another order differ by less than this share of themselves. */
const ROUNDING = 1e-11;

/** 1 / rank in order of cost, which gives every scale of distance the same share. */
function closeness(graph: Graph, sources: Uint32Array): Float64Array {
  const close = new Float64Array(graph.nodeCount);
  const search = new Dijkstra(graph);
  search.start(sources);
  for (let rank = 0; rank < NEIGHBOURHOOD + sources.length; rank++) {
    const node = search.next();
    if (node < 0) break;
    close[node] = 1 / Math.max(rank + 1, sources.length);
  }
  return close;
}

/**
 * The error of a change in a field. Origins are drawn mostly where the change is large, but each
 * has some chance and is weighted by its inverse, so the figures hold for the whole network.
 */
export async function measureChangeError(options: ChangeErrorOptions): Promise<SampledError> {
  const { before, after, change, near = [], seed = 1 } = options;
  const samples = checkSampleCount(options.samples ?? 32);
  const { nodeCount } = after.graph;
  checkField("change", change, after.graph);
  const candidates = nodeList(nodeCount, options.origins).filter(
    (node) => node < before.graph.nodeCount,
  );
  const close = closeness(after.graph, nodeList(nodeCount, near));
  const importance = new Float64Array(nodeCount);
  addImportance(importance, candidates, { share: 0.4, size: (node) => change[node] ** 2 });
  addImportance(importance, candidates, { share: 0.3, size: (node) => Math.abs(change[node]) });
  addImportance(importance, candidates, { share: 0.2, size: (node) => close[node] });
  addImportance(importance, candidates, { share: 0.1, size: () => 1 });
  const random = seededRandom(seed);
  const { nodes, weights } = weightedSample(candidates, (n) => importance[n], samples, random);

  const exactIn = async ({ graph, activity, router }: State) =>
    valuesAt(
      (await exactFields(graph, [activity], { ...options, router, origins: nodes }))[0],
      nodes,
    );
  const old = await exactIn(before);
  const exact = (await exactIn(after)).map((value, i) =>
    Math.abs(value - old[i]) > ROUNDING * Math.abs(old[i]) ? value - old[i] : 0,
  );
  const largest = exact.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const observed = { approximate: valuesAt(change, nodes), exact, weights };
  return estimateError(observed, NEGLIGIBLE * largest);
}

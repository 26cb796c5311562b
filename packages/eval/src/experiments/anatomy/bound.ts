// The paper's bound on one pair's error at layer k: 2 L δ, for a decay no steeper than L and groups
// whose members are within δ of their representative.
import { Dijkstra, type Graph, reverseGraph } from "@hierx/graph";
import { type Hierarchy, layerGroups, lookupLayer } from "@hierx/hierarchy";
import { type DecaySpec, decayFunction } from "@hierx/operator";
import { breathe, type ExperimentOptions } from "../experiment.js";
import { groupBy, type Pair } from "./distance.js";

export interface LayerBound {
  layer: number;
  /** Sampled pairs that this layer resolves. */
  pairs: number;
  /** The largest cost between a node and its representative, in either direction. */
  delta: number;
  /** The largest error in cost among the pairs. The bound is 2δ. */
  costError: number;
  /** The largest error in weight among the pairs. */
  observed: number;
  /** 2 L δ; null for a decay with a jump. */
  bound: number | null;
  /** The same with the steepest slope from the least cost among the pairs on. */
  localBound: number | null;
}

/** The steepest slope at `from` or beyond; null where it is not known to be finite. */
export function steepestSlope(decay: DecaySpec, from: number): number | null {
  const f = decayFunction(decay);
  if (decay.name === "power") return (decay.exponent * f(from)) / (from + decay.offset);
  if (decay.name === "exponential") return f(from) / decay.scale;
  if (decay.name === "linear") return from < decay.cutoff ? 1 / decay.cutoff : 0;
  if (decay.name !== "gaussian") return null;
  const at = Math.max(from, decay.sigma);
  return (at * f(at)) / decay.sigma ** 2;
}

function groupRadius(search: Dijkstra, groups: Int32Array): number {
  const sizes = new Int32Array(groups.length);
  for (const representative of groups) if (representative >= 0) sizes[representative]++;
  let radius = 0;
  for (let representative = 0; representative < sizes.length; representative++) {
    if (sizes[representative] < 2) continue;
    search.start(representative);
    for (let missing = sizes[representative]; missing > 0; ) {
      const node = search.next();
      if (node < 0) return Infinity;
      if (groups[node] !== representative) continue;
      missing--;
      radius = Math.max(radius, search.costs[node]);
    }
  }
  return radius;
}

/** None for an adaptive hierarchy. */
export async function layerBounds(
  graph: Graph,
  hierarchy: Hierarchy,
  options: ExperimentOptions & { pairs: Pair[]; decay: DecaySpec },
): Promise<LayerBound[]> {
  if (hierarchy.method !== "layered") return [];
  const { decay } = options;
  const f = decayFunction(decay);
  const directions = graph.directed ? [graph, reverseGraph(graph)] : [graph];
  const searches = directions.map((direction) => new Dijkstra(direction));
  const layers = groupBy(options.pairs, ({ from, to }) => lookupLayer(hierarchy, from, to));
  const bounds: LayerBound[] = [];
  for (const [layer, pairs] of layers) {
    options.onProgress?.({ stage: "Group radii", done: layer, total: layers.length });
    await breathe(options);
    const groups = layerGroups(hierarchy, layer);
    const delta = Math.max(...searches.map((search) => groupRadius(search, groups)));
    const largest = (size: (pair: Pair) => number): number =>
      pairs.reduce((most, pair) => Math.max(most, size(pair)), -Infinity);
    const boundFrom = (cost: number): number | null => {
      const slope = steepestSlope(decay, cost);
      return slope === null ? null : 2 * slope * delta;
    };
    bounds.push({
      layer,
      pairs: pairs.length,
      delta,
      costError: largest(({ cost, used }) => Math.abs(used - cost)),
      observed: largest(({ cost, used }) => Math.abs(f(used) - f(cost))),
      bound: boundFrom(0),
      localBound: boundFrom(-largest(({ cost, used }) => -Math.min(cost, used))),
    });
  }
  return bounds;
}

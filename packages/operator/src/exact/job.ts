import { Dijkstra, type Graph } from "@hierx/graph";
import { defineJob } from "@hierx/parallel";
import { type Weighting, weightFunction } from "../decay/decay.js";

export interface ExactPlan {
  graph: Graph;
  weighting: Weighting;
  cutoff: number;
  /** Like all nodes here, in the numbering of `graph`. */
  sources: Uint32Array;
  /** 1 at the nodes at the far end of a pair. */
  isTarget: Uint8Array;
  /** `width` vectors, interleaved. */
  input: Float64Array;
  width: number;
}

/** Sources `first` up to `end`. With `spread`, their activity goes to the targets in that array. */
export interface ExactTask {
  first: number;
  end: number;
  spread?: Float64Array;
}

/** Plain Dijkstra on the whole graph, so that it shares no search with the hierarchy that it checks. */
export const exactJob = defineJob<ExactPlan, ExactTask, { sums: Float64Array; explored: number }>({
  name: "hierx.exact",
  module: import.meta.url,
  start({ graph, weighting, cutoff, sources, isTarget, input, width }) {
    const f = weightFunction(weighting);
    const { selfInteraction = true } = weighting;
    const search = new Dijkstra(graph);
    const { costs } = search;
    return ({ first, end, spread }, report) => {
      const sums = new Float64Array(spread ? 0 : (end - first) * width);
      let explored = 0;
      let reported = 0;
      for (let i = first; i < end; i++) {
        const source = sources[i];
        const out = (i - first) * width;
        search.start(source);
        for (let node = search.next(cutoff); node >= 0; node = search.next(cutoff)) {
          explored++;
          if (!isTarget[node] || (node === source && !selfInteraction)) continue;
          const weight = f(costs[node]);
          for (let k = 0; k < width; k++) {
            if (spread) spread[node * width + k] += weight * input[source * width + k];
            else sums[out + k] += weight * input[node * width + k];
          }
        }
        if (explored - reported < 1e6) continue;
        reported = explored;
        report((i + 1 - first) / (end - first));
      }
      return { sums, explored };
    };
  },
});

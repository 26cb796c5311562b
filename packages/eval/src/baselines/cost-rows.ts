import { Dijkstra, type Graph, InputError } from "@hierx/graph";
import { defineJob, inlineScheduler, runJob } from "@hierx/parallel";
import { type BaselineOptions, DEFAULT_MAX_MEMORY } from "./baseline.js";

/** One value per listed node, or per node of the graph when there is no list. */
export interface Row {
  nodes?: Uint32Array;
  values: Float64Array;
}

export interface CostRows {
  rows: Row[];
  nodesExplored: number;
  entries: number;
  bytes: number;
}

type Found = Row & { explored: number };

const searchJob = defineJob<{ graph: Graph; radius?: number }, Uint32Array, Found[]>({
  name: "eval.cost-rows",
  module: import.meta.url,
  start({ graph, radius }) {
    const search = new Dijkstra(graph);
    const settled = new Uint32Array(graph.nodeCount);
    const searchFrom = (source: number): Found => {
      search.start(source);
      let explored = 0;
      for (let node = search.next(radius); node >= 0; node = search.next(radius)) {
        settled[explored++] = node;
      }
      if (radius === undefined) return { values: search.costs.slice(), explored };
      const values = new Float64Array(explored);
      for (let i = 0; i < explored; i++) values[i] = search.costs[settled[i]];
      return { nodes: settled.slice(0, explored), values, explored };
    };
    return (sources) => Array.from(sources, searchFrom);
  },
});

export function inBatches(nodes: Uint32Array, size: number): Uint32Array[] {
  const starts = Array.from({ length: Math.ceil(nodes.length / size) }, (_, i) => i * size);
  return starts.map((start) => nodes.slice(start, start + size));
}

/** The costs from each source: to every node, or as a list of those within a radius. */
export async function searchRows(
  graph: Graph,
  sources: Uint32Array,
  options: BaselineOptions & { radius?: number },
): Promise<CostRows> {
  const { radius, maxMemory = DEFAULT_MAX_MEMORY, scheduler = inlineScheduler } = options;
  const checkMemory = (bytes: number): void => {
    if (bytes <= maxMemory) return;
    throw new InputError(
      `The baseline needs more than the ${maxMemory / 1e9} GB allowed; ` +
        "use fewer origins or landmarks, a smaller radius, or allow more memory.",
    );
  };
  if (radius === undefined) checkMemory(16 * sources.length * graph.nodeCount);
  const totals = { nodesExplored: 0, entries: 0, bytes: 0 };
  const batches = await runJob(scheduler, searchJob, {
    shared: { graph, radius },
    tasks: inBatches(sources, Math.ceil(Math.min(64, 5e5 / graph.nodeCount))),
    signal: options.signal,
    onProgress: (done, total) => options.onProgress?.({ stage: "Searching", done, total }),
    onResult: (batch) => {
      for (const { nodes, values, explored } of batch) {
        totals.nodesExplored += explored;
        totals.entries += values.length;
        totals.bytes += values.byteLength + (nodes?.byteLength ?? 0);
      }
      checkMemory(totals.bytes + 8 * totals.entries);
    },
  });
  return { rows: batches.flat(), ...totals };
}

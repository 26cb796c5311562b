import { type Graph, meanEdgeCost, sharedArray } from "@hierx/graph";
import { reopen } from "@hierx/sweep/internal";
import { type Built, prepare } from "../groups/prepare.js";
import { checkMemory, columnBytes } from "../memory.js";
import { type Settings, taskOptions } from "../settings.js";
import { placesOf, zonesPerTask } from "../store/blocks.js";
import { type Chunk, LANES, type Layer, type LayeredCosts } from "../store/costs.js";
import { type BlockRun, layerCostsJob } from "./costs.js";

const SAMPLED_BLOCKS = 64;
/** A smaller radius adds coarse layers, which a sample of the finest does not see. */
const SMALLER_RADIUS_MARGIN = 3;

function runsOf(firstBlock: number, blocks: number, step: number, length: number): BlockRun[] {
  return Array.from({ length: Math.ceil(blocks / step) }, (_, run) => ({
    firstBlock: firstBlock + run * step,
    endBlock: firstBlock + Math.min(blocks, run * step + length),
  }));
}

export async function buildLayered(graph: Graph, settings: Settings): Promise<Built> {
  const { baseRadius = 3 * meanEdgeCost(graph) || 1, growth = 2, overlap = 2 } = settings;
  const isZone = sharedArray(Uint8Array, graph.nodeCount);
  for (let node = 0; node < isZone.length; node++) {
    isZone[node] = settings.isOrigin[node] | settings.isDestination[node];
  }
  const prepared = await prepare(graph, settings, {
    kind: "layers",
    rule: {
      baseRadius,
      growth,
      hurryBelow: 0,
      minRepresentatives: settings.minRepresentatives ?? 3,
    },
    zoneSets: [isZone],
  });
  const { contraction, component } = prepared;
  const { node, parent, layers: outline } = prepared.layerings[0];
  const places = placesOf(node, contraction.nodeToPlace);
  const reach = sharedArray(Float32Array, node.length / LANES);
  const layers: Layer[] = [];
  const chunks: Chunk[] = [];
  let { nodesExplored } = prepared;
  let columnsSoFar = 0;

  for (const [k, layer] of outline.entries()) {
    const { firstRow, representatives, radius } = layer;
    const members = places.subarray(firstRow, firstRow + representatives);
    const rowAtPlace = sharedArray(Int32Array, graph.nodeCount).fill(-1);
    for (let i = 0; i < members.length; i++) rowAtPlace[members[i]] = firstRow + i;
    const session = settings.scheduler.open(layerCostsJob, {
      contraction: reopen(contraction, members),
      places,
      parent,
      rowAtPlace,
      cutoff: k === outline.length - 1 ? Infinity : overlap * radius,
      siblingBound: Math.max(overlap, growth * (graph.directed ? 2 : 1)) * radius * (1 + 1e-9),
    });
    try {
      const blocks = Math.ceil(representatives / LANES);
      const sample = runsOf(firstRow / LANES, blocks, Math.ceil(blocks / SAMPLED_BLOCKS), 1);
      // Coarser layers are taken to be as wide as this one.
      const estimate = async (dryShare: number): Promise<number> => {
        const dry = sample.map((run) => ({ ...run, dryShare }));
        const sampled = await session.run(dry, { signal: settings.signal });
        const width = sampled.reduce((sum, { columns }) => sum + columns, 0) / sample.length;
        return (columnsSoFar + width * (firstRow / LANES + blocks)) * columnBytes(false);
      };
      const storedBytes = await estimate(1);
      await checkMemory(graph, settings, {
        storedBytes,
        advice: async (room) => {
          for (let share = 0.7; share > 1e-3; share *= 0.7) {
            const bytes = k === 0 ? await estimate(share) : storedBytes * share;
            if (SMALLER_RADIUS_MARGIN * bytes > room) continue;
            return `\`baseRadius: ${Number((share * baseRadius).toPrecision(2))}\``;
          }
        },
      });
      const step = Math.ceil(zonesPerTask(representatives) / LANES);
      const runs = runsOf(firstRow / LANES, blocks, step, step);
      const results = await session.run(
        runs,
        taskOptions(settings, `Storing costs, layer ${k + 1} of ${outline.length}`),
      );
      chunks.unshift(...results.flatMap((result) => result.chunks));
      layers.push({ ...layer, entries: results.reduce((sum, { entries }) => sum + entries, 0) });
      for (const [index, result] of results.entries()) {
        reach.set(result.reach, runs[index].firstBlock);
        columnsSoFar += result.columns;
        nodesExplored += result.nodesExplored;
      }
    } finally {
      session.close();
    }
  }
  const rows = { node, parent };
  const stored: LayeredCosts = {
    method: "layered",
    growth,
    overlap,
    layers,
    rows,
    cells: rows,
    chunks,
    reach,
    entries: layers.reduce((sum, { entries }) => sum + entries, 0),
  };
  return { stored, contraction, component, nodesExplored };
}

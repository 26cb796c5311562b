import type { RunOptions } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { taskOptions } from "@hierx/hierarchy/internal";
import { inlineScheduler, openSession, type Scheduler } from "@hierx/parallel";
import type { Weighting } from "../decay/decay.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Curve, SPREAD_CLASSES } from "./curve.js";
import { type WeightsTask, weightsJob } from "./job.js";

const hasCodes = ({ stored }: Hierarchy): boolean =>
  stored.chunks.some(({ costs }) => costs instanceof Uint16Array);

export const tableBytes = (hierarchy: Hierarchy, curve: Curve): number =>
  hasCodes(hierarchy) ? 2 * SPREAD_CLASSES * curve.costs.length : 0;

/** The costs that the curve must cover, as powers of two so that a scenario seldom moves them. */
export function costSpan({ stored, graph }: Hierarchy): { low: number; high: number } {
  const { reach } = stored;
  let largest = 0;
  for (let block = 0; block < reach.length; block++) largest = Math.max(largest, reach[block]);
  let smallest = Infinity;
  const { cost } = graph;
  for (let arc = 0; arc < cost.length; arc++) {
    if (cost[arc] < smallest && cost[arc] > 0) smallest = cost[arc];
  }
  // Offsets and spreads reach past the largest stored cost.
  const high = 8 * 2 ** Math.ceil(Math.log2(largest || 1));
  const low = 2 ** Math.floor(Math.log2(Math.min(smallest, high / 8))) / 2;
  return { low: Math.max(low, high / 2 ** 64), high };
}

/** Turns the stored costs into weights, in the workspace. */
export async function weigh(
  { hierarchy, sides, layout, memories }: Workspace,
  curve: Curve,
  options: RunOptions & { weighting: Weighting; scheduler: Scheduler },
): Promise<void> {
  const { stored } = hierarchy;
  const { chunks } = stored;
  const needsFunction = chunks.some(({ costs }) => costs instanceof Float32Array);
  const weighting = needsFunction ? options.weighting : undefined;
  // A user's function cannot be sent to another thread.
  const scheduler = typeof weighting?.decay === "function" ? inlineScheduler : options.scheduler;
  const session = openSession(scheduler, weightsJob, {
    weighting,
    curve,
    chunks,
    sides,
    layout,
    memories,
    selfInteraction: options.weighting.selfInteraction ?? true,
    spreads: stored.method === "adaptive" ? stored.cellOffsets : undefined,
    layers:
      stored.method === "layered"
        ? { chunks, parent: stored.rows.parent, firstZoneRow: stored.layers[0].firstRow }
        : undefined,
  });
  const first: WeightsTask[] = [];
  for (let spreadClass = 0; hasCodes(hierarchy) && spreadClass < SPREAD_CLASSES; spreadClass++) {
    first.push({ step: "table", spreadClass });
  }
  const { runs, bands } = sides.rows;
  for (let run = 1; bands && run < runs.length; run++) {
    first.push({ step: "slopes", first: runs[run - 1], end: runs[run] });
  }
  try {
    await session.run(first, { signal: options.signal });
    await session.run(
      chunks.map((_, index) => ({ step: "chunk", index })),
      taskOptions(options, "Computing weights"),
    );
  } finally {
    session.close();
  }
}

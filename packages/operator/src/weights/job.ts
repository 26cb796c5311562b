import type { Chunk } from "@hierx/hierarchy/internal";
import { defineJob } from "@hierx/parallel";
import { type Weighting, weightFunction } from "../decay/decay.js";
import { kernelsOn, type Memory } from "../kernels/kernels.js";
import { type Layout, SCRATCH_BYTES, type SideName } from "../workspace/layout.js";
import type { Side } from "../workspace/sides.js";
import {
  type CellSpreads,
  dropSelfWeights,
  gatherOffsets,
  weighFloats,
  writeSlopes,
} from "./adaptive.js";
import { Corrections, type LayeredCosts } from "./corrections.js";
import { type Curve, SPREAD_CLASSES, tabulate } from "./curve.js";

export interface WeightsPlan {
  /** Absent when every chunk holds codes, which need only the curve. */
  weighting?: Weighting;
  selfInteraction: boolean;
  curve: Curve;
  chunks: readonly Chunk[];
  spreads?: CellSpreads;
  layers?: LayeredCosts;
  sides: Record<SideName, Side>;
  layout: Layout;
  memories: Memory[];
}

export type WeightsTask =
  | { step: "table"; spreadClass: number }
  | { step: "slopes"; first: number; end: number }
  | { step: "chunk"; index: number };

export const weightsJob = defineJob<WeightsPlan, WeightsTask, void>({
  name: "hierx.weights",
  module: import.meta.url,
  writes: ({ memories }) => memories,
  start(plan, worker) {
    const { curve, spreads, layers, sides, layout, memories, selfInteraction } = plan;
    const kernels = memories.map(kernelsOn);
    const scratch = layout.scratch + worker * SCRATCH_BYTES;
    const size = curve.costs.length;
    const f = plan.weighting && weightFunction(plan.weighting);
    const corrections = layers && f && new Corrections(layers, f, { ...curve, selfInteraction });

    const weighChunk = (index: number): void => {
      const chunk = plan.chunks[index];
      const at = layout.chunks[index];
      const { buffer } = memories[at.shard];
      new Uint32Array(buffer, at.blockStart).set(chunk.blockStart);
      new Uint16Array(buffer, at.columns).set(chunk.columns);
      new Uint32Array(buffer, at.cells).set(chunk.cells);
      const Weights = at.weightBytes === 2 ? Uint16Array : Float32Array;
      const weights = new Weights(buffer, at.weights, chunk.costs.length);
      if (weights instanceof Float32Array) {
        corrections?.write(chunk, weights);
        if (spreads && f) weighFloats(chunk, weights, { ...spreads, curve, f });
      } else if (spreads) {
        weights.set(chunk.costs);
        gatherOffsets(chunk, spreads, new Float32Array(buffer, scratch));
        const { weigh } = kernels[at.shard];
        weigh(at.record, chunk.codeBase, scratch, layout.table, curve.base, size, SPREAD_CLASSES);
      }
      if (spreads && !selfInteraction) dropSelfWeights(chunk, weights, sides);
    };

    return (task) => {
      if (task.step === "chunk") weighChunk(task.index);
      else if (task.step === "slopes") {
        const slopes = new Float32Array(memories[0].buffer, layout.sides.rows.slopes);
        if (sides.rows.bands) writeSlopes(sides.rows.bands, slopes, { curve, ...task });
      } else {
        const start = layout.table + 2 * size * task.spreadClass;
        const [first, ...others] = memories.map(
          ({ buffer }) => new Uint16Array(buffer, start, size),
        );
        tabulate(curve, task.spreadClass, first);
        for (const table of others) table.set(first);
      }
    };
  },
});

import { LANES } from "@hierx/hierarchy/internal";
import { defineJob } from "@hierx/parallel";
import { kernelsOn, type Memory } from "../kernels/kernels.js";
import { type Layout, SCRATCH_BYTES, type SideName } from "../workspace/layout.js";

/** `first` and `end` count groups for aggregate and expand, and chunks for the rest. */
export type ApplyTask = { width: number; first: number; end: number } & (
  | { step: "aggregate" | "expand"; side: SideName }
  | { step: "interact" | "interactBack" }
);

export const applyJob = defineJob<{ layout: Layout; memories: Memory[] }, ApplyTask, void>({
  name: "hierx.apply",
  module: import.meta.url,
  writes: ({ memories }) => memories,
  start({ layout, memories }, worker) {
    const kernels = memories.map(kernelsOn);
    const scratch = layout.scratch + worker * SCRATCH_BYTES;
    return (task) => {
      const { width, first, end } = task;
      if ("side" in task) {
        kernels[0][task.step](layout.sides[task.side].record, width, first, end, false);
        return;
      }
      for (const { shard, record, parts, firstBlock, blockCount } of layout.chunks.slice(
        first,
        end,
      )) {
        const rows = layout.values.rows + 4 * width * LANES * firstBlock;
        const copyRows = (from: number, to: number): void => {
          const values = new Float32Array(memories[from].buffer, rows, width * LANES * blockCount);
          if (from !== to) new Float32Array(memories[to].buffer, rows).set(values);
        };
        if (task.step === "interact") {
          kernels[shard].interact(record, width, layout.values.cells, rows, scratch);
          copyRows(shard, 0);
        } else {
          copyRows(0, shard);
          kernels[shard].interactBack(record, rows, parts, scratch);
        }
      }
    };
  },
});

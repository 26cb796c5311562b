// The three kinds of task of step 4. They are one job so that a thread keeps its search between them.
import { defineJob } from "@hierx/parallel";
import { GrowingSearch } from "@hierx/sweep/internal";
import { crowdedBlocks } from "./crowded.js";
import type { Plan } from "./plan.js";
import { type Recomputed, Recomputer } from "./recompute.js";
import { type Split, type SplitTask, splitEntries } from "./split.js";
import { findTears, type Tears, type TearsTask } from "./tears.js";

export type UpdateTask = { kind: "recompute"; chunkIndices: number[] } | TearsTask | SplitTask;

export interface CheckedChunk {
  index: number;
  recomputed: Recomputed;
  /** Those of its changed blocks that hold an entry which is too close. */
  crowded: number[];
}

/** Each kind of task fills in its own field. */
export interface Outcome {
  checked?: CheckedChunk[];
  tears?: Tears;
  split?: Split;
}

export const updateJob = defineJob<Plan, UpdateTask, { outcome: Outcome; explored: number }>({
  name: "hierx.update",
  module: import.meta.url,
  writes: ({ reach, adaptive }) => [reach, ...Object.values(adaptive?.newOffsets ?? {})],
  start(plan) {
    const ranges = plan.adaptive?.ranges;
    const search = new GrowingSearch(plan.contraction, plan.top);
    const recomputer = new Recomputer(plan, search);
    const check = (index: number): CheckedChunk => {
      const recomputed = recomputer.run(plan.chunks[index]);
      const chunk = { ...plan.chunks[index], ...recomputed.costs };
      const crowded = ranges ? crowdedBlocks(chunk, recomputed.changedBlocks, ranges) : [];
      return { index, recomputed, crowded };
    };
    const perform = (task: UpdateTask): Outcome => {
      if (task.kind === "recompute") return { checked: task.chunkIndices.map(check) };
      if (!ranges) throw new Error("Only adaptive costs are torn or split.");
      if (task.kind === "tears") return { tears: findTears(plan, ranges, search, task) };
      return { split: splitEntries(plan, ranges, search, task) };
    };
    return (task) => {
      const before = search.explored;
      return { outcome: perform(task), explored: search.explored - before };
    };
  },
});

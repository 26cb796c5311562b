import { defineJob } from "@hierx/parallel";
import { GrowingSearch } from "@hierx/sweep/internal";
import type { Chunk } from "../hierarchy.js";
import { crowdedBlocks } from "./crowded.js";
import type { Plan } from "./plan.js";
import { type Recomputed, Recomputer } from "./recompute.js";
import { type Refined, type RefineTask, refine } from "./refine.js";
import { findTears, type Ranges, type Tears, type TearsTask } from "./tears.js";

/** `indices` are those of the chunks to check. */
type Task = { indices: number[] } | TearsTask | RefineTask;
export type Checked = Recomputed & { index: number; crowded: number[] };
type Outcome = { checked: Checked[] } | { tears: Tears } | Refined;

export const updateJob = defineJob<
  Plan & { chunks: readonly Chunk[]; ranges?: Ranges },
  Task,
  Outcome & { explored: number }
>({
  name: "hierx.update",
  module: import.meta.url,
  writes: ({ reach, newOffsets }) => [reach, ...Object.values(newOffsets ?? {})],
  start(plan) {
    const { chunks, ranges } = plan;
    const search = new GrowingSearch(plan.contraction, plan.top);
    const recomputer = new Recomputer(plan, search);
    const ranged = { ...plan, ...(ranges as Ranges) };
    const check = (index: number): Checked => {
      const result = recomputer.run(chunks[index]);
      const chunk = { ...chunks[index], ...result.costs };
      const crowded = ranges ? crowdedBlocks(chunk, result.changedBlocks, ranges) : [];
      return { ...result, index, crowded };
    };
    const perform = (task: Task): Outcome => {
      if ("crowded" in task) return refine(ranged, search, task);
      if ("side" in task) return { tears: findTears(ranged, search, task) };
      return { checked: task.indices.map(check) };
    };
    return (task) => {
      const before = search.explored;
      return { ...perform(task), explored: search.explored - before };
    };
  },
});

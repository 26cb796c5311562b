import { defineJob } from "@hierx/parallel";
import type { Chunk } from "../hierarchy.js";
import { createLaneSearch } from "../search/lane-search.js";
import { crowdedBlocks } from "./crowded.js";
import { type Recomputed, type RecomputePlan, Recomputer } from "./recompute.js";
import { type Refined, type RefineTask, refine } from "./refine.js";
import { findTears, type Ranges, type Tears, type TearsTask } from "./tears.js";

type Task = { chunk: Chunk; blocks: number[] } | TearsTask | RefineTask;
export type Checked = Recomputed & { crowded: number[] };
type Outcome = Checked | { tears: Tears } | Refined;

export const updateJob = defineJob<
  RecomputePlan & { ranges?: Ranges },
  Task,
  Outcome & { explored: number }
>({
  name: "hierx.update",
  module: import.meta.url,
  start(plan) {
    const { ranges } = plan;
    const search = createLaneSearch(plan.contraction);
    const recomputer = new Recomputer(plan, search);
    const ranged = { ...plan, ...(ranges as Ranges) };
    const perform = (task: Task): Outcome => {
      if ("crowded" in task) return refine(ranged, search, task);
      if ("side" in task) return { tears: findTears(ranged, search, task) };
      const result = recomputer.run(task.chunk, task.blocks);
      const chunk = { ...task.chunk, ...result.costs };
      return {
        ...result,
        crowded: ranges ? crowdedBlocks(chunk, result.changedBlocks, ranges) : [],
      };
    };
    return (task) => {
      const before = search.explored;
      return { ...perform(task), explored: search.explored - before };
    };
  },
});

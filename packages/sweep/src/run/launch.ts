import { inlineScheduler, runJob } from "@hierx/parallel";
import type { Stretch } from "../layout/split.js";
import type { Origins } from "../lists/origins.js";
import type { RouterOptions } from "../router.js";
import { sweepJob } from "./job.js";
import type { Plan, TaskResult } from "./plan.js";
import { shareOut } from "./tasks.js";

export interface SweepOptions extends RouterOptions {
  /** Run the kernels' plain twins. */
  plain?: boolean;
}

/** Below this many pairs, starting threads takes longer than the work. */
const SMALL_SWEEP = 2e6;
/** A survey is float32. */
const LARGEST_SURVEYED = 1e30;
/** The smallest tiles of a bounded exact sweep. */
export const BOUNDED_TILE = 768;

export const isBounded = (bound: number): boolean => bound < LARGEST_SURVEYED;

/** For a sweep that keeps one list: whole batches. A tile costs as much to set up as two of them. */
export function evenTile(originCount: number): number {
  return 16 * Math.min(64, Math.ceil(Math.sqrt(originCount / 16)));
}

/** Runs a plan. `take` gets each task's result and its first origin, in any order. */
export async function launch(
  plan: Plan & { origins: Origins },
  options: SweepOptions,
  take: (result: TaskResult, first: number, index: number) => void,
): Promise<number> {
  const { nodes, ...origins } = plan.origins;
  const staysHere =
    plan.forms.some(({ curve }) => typeof curve?.decay === "function") ||
    nodes.length * plan.list.descent.count < SMALL_SWEEP;
  const scheduler = (staysHere ? undefined : options.scheduler) ?? inlineScheduler;
  const tasks = shareOut(plan, scheduler.workers);
  let explored = 0;
  await runJob(scheduler, sweepJob, {
    shared: { ...plan, origins, plain: options.plain },
    tasks,
    signal: options.signal,
    onProgress: (done, total) => options.onProgress?.({ stage: "Sweeping", done, total }),
    onResult(result, index) {
      explored += result.explored;
      take({ ...result }, (tasks[index][0].at(-1) as Stretch).first, index);
      // The scheduler keeps every result until the run ends.
      result.values = new Float64Array(0);
    },
  });
  return explored;
}

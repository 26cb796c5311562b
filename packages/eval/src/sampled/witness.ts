// Plain Dijkstra on the whole graph. It shares nothing with sweeps or stored costs, so a fault in a
// contraction, a kernel or a saved file cannot hide in both a result and its check.
import { Dijkstra, type Graph, type RunOptions, sharedCopy } from "@hierx/graph";
import { defineJob, inlineScheduler, runJob, type Scheduler } from "@hierx/parallel";
import { type Curve, curveFunction, reachOf } from "@hierx/sweep/internal";

export interface Question {
  curve: Curve;
  activities: readonly Float64Array[];
  selfInteraction: boolean;
}

/** By activity. `doubt` is what rounding may add or take away, at a jump in a user's function too. */
export interface Testimony {
  origin: number;
  sums: Float64Array;
  doubt: Float64Array;
}

const ROUNDING = 1e-9;
/** Smaller graphs are searched before a thread could start. */
const FEWEST_NODES_TO_SHARE = 300_000;

const witnessJob = defineJob<Question & { graph: Graph }, number, Testimony>({
  name: "hierx.witness",
  module: import.meta.url,
  start({ graph, curve, activities, selfInteraction }) {
    const f = curveFunction(curve);
    const bound = reachOf(curve);
    const mayJump = typeof curve.decay === "function";
    const search = new Dijkstra(graph);
    return (origin) => {
      const sums = new Float64Array(activities.length);
      const doubt = new Float64Array(activities.length);
      search.start(origin);
      for (let node = search.next(bound); node >= 0; node = search.next(bound)) {
        if (node === origin && !selfInteraction) continue;
        const cost = search.costs[node];
        const weight = f(cost);
        const jump = mayJump ? Math.abs(f(cost * (1 - ROUNDING)) - f(cost * (1 + ROUNDING))) : 0;
        // Near the end of a slope, a small weight is off by as much as a large one.
        const slack = jump + ROUNDING * (bound < Infinity ? f(0) + weight : weight) + 1e-300;
        for (let k = 0; k < activities.length; k++) {
          sums[k] += weight * activities[k][node];
          doubt[k] += slack * Math.abs(activities[k][node]);
        }
      }
      return { origin, sums, doubt };
    };
  },
});

export function testify(
  graph: Graph,
  question: Question,
  origins: Uint32Array,
  { scheduler, signal }: RunOptions & { scheduler?: Scheduler },
): Promise<Testimony[]> {
  const { curve, selfInteraction } = question;
  const isShared = typeof curve.decay !== "function" && graph.nodeCount >= FEWEST_NODES_TO_SHARE;
  const activities = question.activities.map((values) =>
    isShared ? sharedCopy(Float64Array, values) : values,
  );
  return runJob((isShared && scheduler) || inlineScheduler, witnessJob, {
    shared: { graph, curve, selfInteraction, activities },
    tasks: Array.from(origins),
    signal,
  });
}

/** Throws unless the swept fields agree with the witnesses. */
export function confirm(
  fields: readonly ArrayLike<number>[],
  testimonies: readonly Testimony[],
): void {
  for (const { origin, sums, doubt } of testimonies) {
    const wrong = fields.findIndex((field, k) => !(Math.abs(field[origin] - sums[k]) <= doubt[k]));
    if (wrong < 0) continue;
    throw new Error(
      `At node ${origin} a sweep gives ${fields[wrong][origin]}, but a plain search ${sums[wrong]}, so no result can be trusted. If the network came from a saved model, build that again; otherwise this is a fault in hierx.`,
    );
  }
}

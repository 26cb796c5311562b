import {
  type Graph,
  type Renumbered,
  renumberForLocality,
  seededRandom,
  sharedArray,
  shuffle,
  strongComponents,
  weakComponents,
} from "@hierx/graph";
import { defineJob, runJob } from "@hierx/parallel";
import { createRouter } from "@hierx/sweep";
import type { Contraction } from "@hierx/sweep/internal";
import { type Settings, taskOptions } from "../settings.js";
import type { StoredCosts } from "../store/costs.js";
import { checkContraction } from "./contraction-check.js";
import { type LevelRule, selectLevels } from "./levels.js";
import { type Propagated, propagate } from "./propagate.js";
import { type Tree, treeOf } from "./tree.js";

/** Candidates are shuffled within runs of this many neighbours, so that memory access stays local. */
const SHUFFLE_WINDOW = 4096;

interface Shared extends Renumbered {
  rule: LevelRule;
  priorities?: Float64Array;
}

type Task = { kind: "components" } | { kind: "layers" | "tree"; isZone: Uint8Array };

/** In the caller's numbering, like all that a task returns. */
interface Components {
  /** Strong components. */
  component: Int32Array;
  /** Weak components. */
  island: Int32Array;
}

/** Each kind of task fills in its own field. */
interface Outcome {
  components?: Components;
  layers?: Propagated;
  tree?: Tree;
  nodesExplored: number;
}

/** What a method makes of a graph. */
export interface Built {
  stored: StoredCosts;
  contraction: Contraction;
  component: Int32Array;
  nodesExplored: number;
}

function renumbered(values: Int32Array | Uint32Array, oldToNew: Uint32Array): Int32Array {
  const result = sharedArray(Int32Array, oldToNew.length);
  for (let node = 0; node < oldToNew.length; node++) result[node] = values[oldToNew[node]];
  return result;
}

function componentsTask({ graph, oldToNew }: Shared): Outcome {
  const island = renumbered(weakComponents(graph).labels, oldToNew);
  const component = graph.directed ? renumbered(strongComponents(graph).labels, oldToNew) : island;
  return { components: { component, island }, nodesExplored: 0 };
}

/** Layers follow the input order, as the paper does. A tree's errors would line up if it did. */
function visitingOrder(shared: Shared, isZone: Uint8Array, shuffled: boolean): Uint32Array {
  const { newToOld, oldToNew, priorities } = shared;
  let zones = new Uint32Array(isZone.length);
  let count = 0;
  for (let i = 0; i < isZone.length; i++) {
    const node = shuffled ? newToOld[i] : i;
    if (isZone[node]) zones[count++] = shuffled ? i : oldToNew[i];
  }
  zones = zones.subarray(0, count);
  const random = seededRandom(1);
  for (let start = 0; shuffled && start < count; start += SHUFFLE_WINDOW) {
    shuffle(zones.subarray(start, start + SHUFFLE_WINDOW), random);
  }
  if (priorities) zones.sort((a, b) => priorities[newToOld[b]] - priorities[newToOld[a]] || 0);
  return zones;
}

const prepareJob = defineJob<Shared, Task, Outcome>({
  name: "hierx.prepare",
  module: import.meta.url,
  start: (shared) => (task, onFraction) => {
    if (task.kind === "components") return componentsTask(shared);
    const { levels, nodesExplored } = selectLevels(shared.graph, {
      ...shared.rule,
      zones: visitingOrder(shared, task.isZone, task.kind === "tree"),
      component: strongComponents(shared.graph).labels,
      onFraction,
    });
    if (task.kind === "tree") return { tree: treeOf(levels, shared.newToOld), nodesExplored };
    return { layers: propagate(levels, shared.newToOld), nodesExplored };
  },
});

interface Prepared extends Components {
  contraction: Contraction;
  /** One for each set of zones, in the list of the kind that was asked for. */
  trees: Tree[];
  layerings: Propagated[];
  nodesExplored: number;
}

async function contractionFor(
  graph: Graph,
  settings: Settings,
): Promise<Pick<Prepared, "contraction" | "nodesExplored">> {
  const { contraction: given, scheduler, signal, onProgress } = settings;
  if (given === undefined) return createRouter(graph, { scheduler, signal, onProgress });
  const contraction = typeof given === "function" ? await given() : given;
  checkContraction(contraction, graph);
  return { contraction, nodesExplored: 0 };
}

/** Groups each set of zones, which takes one worker each, while the others contract the graph. */
export async function prepare(
  graph: Graph,
  settings: Settings,
  { kind, rule, zoneSets }: { kind: "layers" | "tree"; rule: LevelRule; zoneSets: Uint8Array[] },
): Promise<Prepared> {
  const tasks: Task[] = [...zoneSets.map((isZone) => ({ kind, isZone })), { kind: "components" }];
  const { signal, onProgress } = taskOptions(settings, "Grouping nodes");
  let isContracted = false;
  const grouping = runJob(settings.scheduler, prepareJob, {
    shared: { ...renumberForLocality(graph), rule, priorities: settings.priorities },
    tasks,
    signal,
    // One stage is shown at a time.
    onProgress: (done, total) => isContracted && onProgress?.(done, total),
  });
  const contracting = contractionFor(graph, settings).finally(() => {
    isContracted = true;
  });
  // A failure of one leaves nothing of the other running.
  await Promise.allSettled([grouping, contracting]);
  const [outcomes, contracted] = await Promise.all([grouping, contracting]);
  const [{ component, island }] = outcomes.flatMap(({ components }) => components ?? []);
  return {
    contraction: contracted.contraction,
    component,
    island,
    trees: outcomes.flatMap(({ tree }) => tree ?? []),
    layerings: outcomes.flatMap(({ layers }) => layers ?? []),
    nodesExplored: outcomes.reduce(
      (sum, { nodesExplored }) => sum + nodesExplored,
      contracted.nodesExplored,
    ),
  };
}

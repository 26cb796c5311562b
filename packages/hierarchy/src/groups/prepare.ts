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
import { type Contraction, contract } from "@hierx/sweep/internal";
import { type Tree, treeOf } from "../adaptive/tree.js";
import { type Propagated, propagate } from "../layered/propagate.js";
import { type Settings, taskOptions } from "../settings.js";
import { type LevelRule, selectLevels } from "./levels.js";

/** Candidates are shuffled within runs of this many neighbours, so that memory access stays local. */
const SHUFFLE_WINDOW = 4096;

interface Shared extends Renumbered {
  rule: LevelRule;
  priorities?: Float64Array;
}

type Task = { kind: "contract" } | { kind: "layers" | "tree"; isZone: Uint8Array };

interface Contracted {
  contraction: Contraction;
  /** Strong components, in the caller's numbering like the rest. */
  component: Int32Array;
  /** Weak components. */
  island: Int32Array;
  nodesExplored: number;
}

function renumbered(values: Int32Array | Uint32Array, oldToNew: Uint32Array): Int32Array {
  const result = sharedArray(Int32Array, oldToNew.length);
  for (let node = 0; node < oldToNew.length; node++) result[node] = values[oldToNew[node]];
  return result;
}

function contractTask({ graph, oldToNew }: Shared, onFraction: (f: number) => void): Contracted {
  const { contraction, nodesExplored } = contract(graph, { onFraction });
  const nodeToPlace = new Uint32Array(renumbered(contraction.nodeToPlace, oldToNew).buffer);
  const island = renumbered(weakComponents(graph).labels, oldToNew);
  const component = graph.directed ? renumbered(strongComponents(graph).labels, oldToNew) : island;
  return { contraction: { ...contraction, nodeToPlace }, component, island, nodesExplored };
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

const prepareJob = defineJob<Shared, Task, Contracted | Tree | Propagated>({
  name: "hierx.prepare",
  module: import.meta.url,
  start: (shared) => (task, onFraction) => {
    if (task.kind === "contract") return contractTask(shared, onFraction);
    const { levels, nodesExplored } = selectLevels(shared.graph, {
      ...shared.rule,
      zones: visitingOrder(shared, task.isZone, task.kind === "tree"),
      component: strongComponents(shared.graph).labels,
      onFraction,
    });
    const arrange = task.kind === "tree" ? treeOf : propagate;
    return { ...arrange(levels, shared.newToOld), nodesExplored };
  },
});

/** Contracts the graph while other workers group each set of zones. Neither needs the other. */
export async function prepare<Kind extends "layers" | "tree">(
  graph: Graph,
  settings: Settings,
  { kind, rule, zoneSets }: { kind: Kind; rule: LevelRule; zoneSets: Uint8Array[] },
): Promise<Contracted & { groups: (Kind extends "tree" ? Tree : Propagated)[] }> {
  const [contracted, ...groups] = await runJob(settings.scheduler, prepareJob, {
    shared: { ...renumberForLocality(graph), rule, priorities: settings.priorities },
    tasks: [{ kind: "contract" }, ...zoneSets.map((isZone) => ({ kind, isZone }))],
    ...taskOptions(settings, "Grouping nodes"),
  });
  return {
    ...(contracted as Contracted),
    groups: groups as (Kind extends "tree" ? Tree : Propagated)[],
    nodesExplored: groups.reduce((sum, each) => sum + each.nodesExplored, contracted.nodesExplored),
  };
}

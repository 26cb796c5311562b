// An update keeps the groups and redoes only what a change of the graph can have reached:
//
// 1. Repair the contraction (`@hierx/sweep`). That also tells which nodes are exposed to the change.
// 2. Find the loose zones, which no group can stand for any more (loose.ts). They become pins.
// 3. Give a stand-in to each group whose representative is cut off (stand-ins.ts).
// 4. Search again the stored costs that are at risk, and split those now too coarse (costs.ts).
//
// Where step 2 or 4 would add too many costs, the hierarchy is built anew instead.
import { type Graph, InputError, sharedCopy } from "@hierx/graph";
import { inlineScheduler } from "@hierx/parallel";
import { repairContraction, withTop } from "@hierx/sweep/internal";
import { buildHierarchy } from "../build.js";
import { assembleHierarchy, type Hierarchy, type History, type Zones } from "../hierarchy.js";
import { searchPins } from "../pins.js";
import { type HierarchyOptions, nodesOf } from "../settings.js";
import type { StoredCosts } from "../store/costs.js";
import { type CostsReport, updateCosts } from "./costs.js";
import { extendRoles, findLoose, mostAddedCosts, type Roles } from "./loose.js";
import type { Damage } from "./plan.js";
import { withStandIns } from "./stand-ins.js";

export interface UpdateOptions
  extends Pick<
    HierarchyOptions,
    "scheduler" | "onProgress" | "signal" | "maxMemory" | "selector" | "activity"
  > {
  /** The changed graph. Its nodes keep their numbers, and new ones come last. */
  graph: Graph;
  /** Nodes that become zones. New nodes are origins if every node was, and destinations likewise. */
  addOrigins?: ArrayLike<number>;
  addDestinations?: ArrayLike<number>;
}

export interface UpdateReport extends CostsReport {
  /** Why the hierarchy had to be built anew, if it had. Its errors then no longer match the old ones. */
  rebuilt?: string;
}

function methodOf(stored: StoredCosts): HierarchyOptions {
  if (stored.method === "adaptive") return { accuracy: stored.accuracy, effort: stored.effort };
  const { method, layers, growth, overlap } = stored;
  return { method, baseRadius: layers[0].radius, growth, overlap };
}

async function rebuild(old: Hierarchy, roles: Roles, options: UpdateOptions, why: string) {
  const { scheduler, onProgress, signal, maxMemory, selector, activity } = options;
  const hierarchy = await buildHierarchy(options.graph, {
    ...methodOf(old.stored),
    origins: nodesOf(roles.isOrigin),
    destinations: nodesOf(roles.isDestination),
    pins: old.zones.pinnedNodes,
    scheduler,
    onProgress,
    signal,
    maxMemory,
    selector,
    activity,
  });
  const { entries, nodesExplored } = hierarchy;
  return {
    hierarchy,
    report: { rebuilt: why, entriesRecomputed: entries, entriesChanged: entries, nodesExplored },
  };
}

/**
 * The hierarchy for a changed graph, with the same groups, so that its errors cancel against the old
 * one's. Only costs that the change can reach are searched again. Zones that the change adds or cuts
 * off interact exactly. The old hierarchy stays as it is, and shares its memory with the new.
 */
export async function updateHierarchy(
  old: Hierarchy,
  options: UpdateOptions,
): Promise<{ hierarchy: Hierarchy; report: UpdateReport }> {
  const { graph, scheduler = inlineScheduler, signal, onProgress } = options;
  if (graph.nodeCount < old.nodeCount || graph.directed !== old.directed) {
    throw new InputError(
      "A changed graph must keep all its nodes, and stay directed or undirected.",
    );
  }
  signal?.throwIfAborted();
  const run = { scheduler, signal, onProgress };
  const roles = extendRoles(old, graph.nodeCount, options);

  const { source } = old;
  const contraction = source.top ? withTop(source.contraction, source.top) : source.contraction;
  const repair = repairContraction(contraction, { before: old.graph, after: graph });

  const loose = findLoose(old, roles, graph, repair.changes);
  if ("rebuildSince" in loose) return rebuild(old, roles, options, loose.rebuildSince);

  const { rows, cells, newlyRepresenting } = withStandIns(old, loose.cutOff);

  // Costs to a node that was out of reach say nothing of where a new arc can matter.
  const opensArc = repair.changes.some(({ was }) => was === Infinity);
  const mayBeBack = opensArc ? [...old.history.cutOff, ...loose.ungrouped] : [];
  const damage: Damage = {
    contraction,
    repair,
    rows,
    cells,
    suspects: [...mayBeBack.filter((node) => node < old.nodeCount), ...newlyRepresenting],
    mayReconnect: opensArc && graph.directed && old.history.cutOff.length > 0,
  };
  const mostEntries = mostAddedCosts(graph.nodeCount);
  const { stored, unsplit, report } = await updateCosts(old, damage, { ...run, mostEntries });
  if (!stored) return rebuild(old, roles, options, "the change breaks up too many groups of nodes");

  const { pinnedNodes } = old.zones;
  const pinned = await searchPins(graph, [...new Set([...pinnedNodes, ...loose.zones])], run);
  report.nodesExplored += pinned.nodesExplored;

  const { isOrigin, isDestination } = roles;
  const zones: Zones = { isOrigin, isDestination, pinnedNodes, pins: pinned.pins };
  const history: History = {
    component: old.history.component,
    chosen: old.history.chosen,
    ungrouped: sharedCopy(Uint32Array, loose.ungrouped),
    cutOff: loose.cutOff,
    unsplit,
  };
  const parts = { stored, zones, source: { graph, contraction, top: repair.top }, history };
  return { hierarchy: assembleHierarchy(parts, old.nodesExplored), report };
}

import { type Graph, InputError, sharedArray, sharedCopy, weakComponents } from "@hierx/graph";
import { inlineScheduler } from "@hierx/parallel";
import { repairContraction, withTop } from "@hierx/sweep/internal";
import { buildHierarchy } from "../build.js";
import type { Hierarchy } from "../hierarchy.js";
import { searchPins } from "../pins.js";
import { checkNode, type HierarchyOptions, nodeMask, nodesOf } from "../settings.js";
import { cutOffNodes, joinedComponents, withStandIns } from "./connectivity.js";
import { type CostsReport, updateCosts } from "./costs.js";

/** Costs that may be added for zones outside their groups, before a rebuild is the better deal. */
const loosePairLimit = (nodeCount: number): number => Math.max(3e7, 24 * nodeCount);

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

type Zones = Pick<Hierarchy, "isOrigin" | "isDestination">;

/** `loose` receives the nodes that are zones in a role for which they have no group. */
function extendMask(
  old: Uint8Array,
  nodeCount: number,
  added: ArrayLike<number>,
  loose: Set<number>,
): Uint8Array {
  if (nodeCount === old.length && added.length === 0) return old;
  const mask = sharedArray(Uint8Array, nodeCount);
  mask.set(old);
  const fresh = Array.from(
    { length: old.includes(0) ? 0 : nodeCount - old.length },
    (_, i) => old.length + i,
  );
  for (const node of [...fresh, ...Array.from(added)]) {
    checkNode(node, nodeCount, "zone");
    if (!mask[node]) loose.add(node);
    mask[node] = 1;
  }
  return mask;
}

/** The nodes of all but the largest of each set of joined components. */
function smallerSides(component: Int32Array, joined: number[][]): number[] {
  if (joined.length === 0) return [];
  const sizes = new Int32Array(component.length);
  for (let node = 0; node < component.length; node++) sizes[component[node]]++;
  const smaller = new Set(
    joined.flatMap((set) => set.toSorted((a, b) => sizes[b] - sizes[a]).slice(1)),
  );
  return [...component.keys()].filter((node) => smaller.has(component[node]));
}

function pairsOf(graph: Graph, nodes: number[]): number {
  const most = nodes.length * graph.nodeCount * (graph.directed ? 2 : 1);
  if (graph.directed || most <= loosePairLimit(graph.nodeCount)) return most;
  const { labels, sizes } = weakComponents(graph);
  return nodes.reduce((sum, node) => sum + sizes[labels[node]], 0);
}

async function rebuild(old: Hierarchy, zones: Zones, options: UpdateOptions, why: string) {
  const hierarchy = await buildHierarchy(options.graph, {
    ...options,
    ...(old.method === "layered"
      ? {
          method: old.method,
          baseRadius: old.layers[0].radius,
          growth: old.growth,
          overlap: old.overlap,
        }
      : { accuracy: old.accuracy, effort: old.effort }),
    origins: nodesOf(zones.isOrigin),
    destinations: nodesOf(zones.isDestination),
    pins: old.pinnedNodes,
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
  const { graph, scheduler = inlineScheduler, addOrigins = [], addDestinations = [] } = options;
  const { nodeCount } = graph;
  if (nodeCount < old.nodeCount || graph.directed !== old.directed) {
    throw new InputError(
      "A changed graph must keep all its nodes, and stay directed or undirected.",
    );
  }
  options.signal?.throwIfAborted();
  const ungrouped = new Set(old.ungrouped);
  const zones = {
    isOrigin: extendMask(old.isOrigin, nodeCount, addOrigins, ungrouped),
    isDestination: extendMask(old.isDestination, nodeCount, addDestinations, ungrouped),
  };
  const isZone = (node: number): boolean => zones.isOrigin[node] + zones.isDestination[node] > 0;
  const contraction = old.top ? withTop(old.contraction, old.top) : old.contraction;
  const { changes, ...repair } = repairContraction(contraction, {
    before: old.graph,
    after: graph,
  });

  const joined = joinedComponents(old.component, graph, changes);
  if (joined.length > 0 && graph.directed) {
    return rebuild(
      old,
      zones,
      options,
      "a new link joins places that could not all reach each other",
    );
  }
  for (const node of smallerSides(old.component, joined).filter(isZone)) ungrouped.add(node);
  const cutOff = cutOffNodes(old, graph, changes);
  const loose = [...new Set([...ungrouped, ...cutOff.filter(isZone)])];
  if (pairsOf(graph, loose) > loosePairLimit(nodeCount)) {
    const what = joined.length > 0 ? "joins islands of" : "adds or cuts off";
    return rebuild(
      old,
      zones,
      options,
      `the change ${what} ${loose.length} zones, too many to treat one by one`,
    );
  }

  const untorn = (old.method === "adaptive" && old.refinement) || old;
  const isCutOff = cutOff.length > 0 ? nodeMask(cutOff, nodeCount, "node") : undefined;
  const inRows = withStandIns(untorn.rows, old.chosen.rows, isCutOff);
  const inCells =
    old.cells === old.rows ? inRows : withStandIns(untorn.cells, old.chosen.cells, isCutOff);
  const [rows, cells] = [inRows.forest, inCells.forest];
  const opened = changes.some(({ was }) => was === Infinity);
  const damage = {
    ...{ ...repair, contraction, rows, cells },
    suspects: [
      ...(opened ? [...old.cutOff, ...ungrouped].filter((node) => node < old.nodeCount) : []),
      ...inRows.fresh,
      ...inCells.fresh,
    ],
    mayReconnect: opened && graph.directed && old.cutOff.length > 0,
  };
  const run = { ...options, scheduler };
  const mostEntries = loosePairLimit(nodeCount);
  const { stored, report } = await updateCosts(old, damage, { ...run, mostEntries });
  if (!stored) return rebuild(old, zones, options, "the change breaks up too many groups of nodes");
  const { pins, nodesExplored } = await searchPins(
    graph,
    [...new Set([...old.pinnedNodes, ...loose])],
    run,
  );
  const hierarchy = {
    ...{ ...old, rows, cells, ...stored, ...zones, nodeCount, graph, contraction, pins, cutOff },
    ungrouped: sharedCopy(Uint32Array, [...ungrouped]),
    top: repair.top,
  } as Hierarchy;
  return { hierarchy, report: { ...report, nodesExplored: report.nodesExplored + nodesExplored } };
}

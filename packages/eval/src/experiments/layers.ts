import { Dijkstra } from "@hierx/graph";
import { type Hierarchy, layerGroups } from "@hierx/hierarchy";

export interface LayerView {
  radius: number;
  entries: number;
  /** Each node's representative; -1 off the zones and for pinned nodes. */
  groups: Int32Array;
  /**
   * Whether it stores the cost between two of its representatives: when they are near, share a
   * group in the next layer, or there is none. `search` must have been started at `from`.
   */
  stores(from: number, to: number, search: Dijkstra): boolean;
}

/** Finest first; none for an adaptive hierarchy. */
export function layersOf(hierarchy: Hierarchy): LayerView[] {
  if (hierarchy.method !== "layered") return [];
  const groups = hierarchy.layers.map((_, layer) => layerGroups(hierarchy, layer));
  return hierarchy.layers.map(({ radius, entries }, layer) => ({
    radius,
    entries,
    groups: groups[layer],
    stores(from, to, search) {
      const parents = groups.at(layer + 1);
      if (!parents || parents[from] === parents[to]) return true;
      const cutoff = hierarchy.overlap * radius;
      while (search.costs[to] > cutoff && search.next(cutoff) >= 0);
      return search.costs[to] <= cutoff;
    },
  }));
}

/** The paper's count of work: a plain search from each representative, as far as its layer stores. */
export function plainWork(hierarchy: Hierarchy): number {
  if (hierarchy.method !== "layered") return 0;
  const search = new Dijkstra(hierarchy.graph);
  let settled = 0;
  for (const [layer, { radius, groups }] of layersOf(hierarchy).entries()) {
    const cutoff = layer + 1 < hierarchy.layers.length ? hierarchy.overlap * radius : Infinity;
    for (const representative of groups.filter((group, node) => group === node)) {
      search.start(representative);
      while (search.next(cutoff) >= 0) settled++;
    }
  }
  return settled;
}

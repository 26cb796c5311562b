import { Dijkstra } from "@hierx/graph";
import { describeHierarchy, type Hierarchy, layerGroups } from "@hierx/hierarchy";

/** The paper's count of work: a plain search from each representative, as far as its layer stores. */
export function plainWork(hierarchy: Hierarchy): number {
  const { layers, overlap = 0 } = describeHierarchy(hierarchy);
  const search = new Dijkstra(hierarchy.graph);
  let settled = 0;
  for (const [layer, { radius }] of layers.entries()) {
    const cutoff = layer + 1 < layers.length ? overlap * radius : Infinity;
    for (const [node, representative] of layerGroups(hierarchy, layer).entries()) {
      if (node !== representative) continue;
      search.start(node);
      while (search.next(cutoff) >= 0) settled++;
    }
  }
  return settled;
}

import { createGraph, randomNetwork } from "@hierx/graph";
import { buildHierarchy, describeHierarchy, layerGroups, lookupLayer } from "@hierx/hierarchy";
import type { PaperSettings } from "./settings.js";

type Link = [number, number];

export interface Drawing {
  experiment: "hierarchy";
  x: number[];
  y: number[];
  edges: Link[];
  /** `groups` is each node's representative; `stored` has each pair of two of them once. */
  layers: { radius: number; entries: number; groups: number[]; stored: Link[] }[];
}

// The paper's figure has radii of 4,200 and 11,760 in layers 1 and 2. It gives no other setting.
const SETTINGS = { method: "layered", baseRadius: 1500, growth: 2.8, overlap: 1.5 } as const;

/** The layers of a 40-zone random network. */
export async function hierarchyDrawing({ seed }: PaperSettings): Promise<Drawing> {
  const network = randomNetwork({ nodeCount: 40, extent: 11_000, radius: 2500, seed });
  const graph = createGraph(network);
  const hierarchy = await buildHierarchy(graph, SETTINGS);
  const layers = describeHierarchy(hierarchy).layers.map(({ radius, entries }, layer) => {
    const groups = [...layerGroups(hierarchy, layer)];
    const representatives = [...new Set(groups)];
    // What a finer layer stores, this one does too if both still represent: its cutoff is wider.
    const stored = representatives.flatMap((a) =>
      representatives
        .filter((b) => a < b && lookupLayer(hierarchy, a, b) <= layer)
        .map((b): Link => [a, b]),
    );
    return { radius, entries, groups, stored };
  });
  const edges = Array.from(network.from, (from, edge): Link => [from, network.to[edge]]);
  return { experiment: "hierarchy", x: [...network.x], y: [...network.y], edges, layers };
}

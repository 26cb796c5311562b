// A whole model in version 1 of the format.
import type { Network, ReadOptions } from "@hierx/io";
import { type Container, sectionsIn } from "@hierx/io/internal";
import { networkFault } from "../network-fault.js";
import { DIRECTIONS } from "../settings.js";
import type { Contents, CostsSummary, ModelFile, Unread } from "./contents.js";
import { Misshapen, map } from "./shape.js";
import { decodeGraph, decodeHierarchy, decodeSettings, decodeSource } from "./v1-decode.js";
import { encodeHierarchy, encodeSettings } from "./v1-encode.js";
import * as shapes from "./v1-shapes.js";

export const KIND = "hierx model";

/**
 * The network is saved as it is: `Network` is public, so its names are as fixed as the format's, and
 * one that a caller made may hold plain arrays or further fields, which must come back.
 */
interface ModelV1 {
  kind: typeof KIND;
  network: Network;
  profile?: string;
  settings: shapes.SettingsV1;
  hierarchies: { from?: shapes.HierarchyV1; to?: shapes.HierarchyV1 };
}

export function encodeModel({ network, profile, settings, hierarchies }: Contents): ModelV1 {
  const model: ModelV1 = {
    kind: KIND,
    network,
    profile,
    settings: encodeSettings(settings),
    hierarchies: {},
  };
  for (const direction of DIRECTIONS) {
    const hierarchy = hierarchies[direction];
    if (hierarchy) model.hierarchies[direction] = encodeHierarchy(hierarchy);
  }
  return model;
}

function checkHierarchy(
  outline: shapes.HierarchyV1,
  path: string,
  { network, settings }: Contents,
) {
  if (outline.method !== settings.method || outline.nodeCount !== network.nodeCount) {
    throw new Misshapen("its stored costs are not those of its network");
  }
  const ofMethod = outline.method === "layered" ? shapes.layered : shapes.adaptive;
  for (const shape of [shapes.source, shapes.common, ofMethod]) shape(outline, path);
  const { graph, isOrigin, isDestination } = outline;
  const nodeCounts = [
    graph.nodeCount,
    graph.firstArc.length - 1,
    isOrigin.length,
    isDestination.length,
  ];
  if (nodeCounts.some((count) => count !== network.nodeCount)) {
    throw new Misshapen(`${path} does not have one value per node`);
  }
}

function summaryOf(outline: shapes.HierarchyV1): CostsSummary {
  const layers = outline.method === "layered" ? outline.layers : [];
  return {
    entries: outline.entries,
    nodesExplored: outline.nodesExplored,
    bytes: sectionsIn(outline).reduce((sum, { row }) => sum + row.byteLength, 0),
    layers: layers.map(({ radius, representatives, entries }) => ({
      radius,
      representatives,
      entries,
    })),
  };
}

/** Reads the network and the settings. The rest is checked in outline, and left in the file. */
export async function decodeModel(container: Container, options: ReadOptions): Promise<Contents> {
  // An outline has the keys and numbers of its data, and for each array a placeholder of its length.
  const outline = container.outline as ModelV1;
  const unread = <Saved, Value>(part: Saved, decode: (saved: Saved) => Value): Unread<Value> => ({
    read: async (options) => decode((await container.load(part, options)) as Saved),
    readNow: () => decode(container.loadNow(part) as Saved),
  });

  const network = (await container.load(outline.network, options)) as Network;
  const fault = networkFault(network);
  if (fault) throw new Misshapen(fault);
  shapes.settings(outline.settings, "settings");
  const settings = unread(outline.settings, decodeSettings).readNow();
  if (settings.method === "adaptive" && !settings.accuracy)
    throw new Misshapen("its settings lack an accuracy");

  const file: ModelFile = {
    path: container.path,
    graphs: {},
    sources: {},
    hierarchies: {},
    verify: (options) => container.verify(options),
    close: () => container.close(),
  };
  const profile = typeof outline.profile === "string" ? outline.profile : undefined;
  const contents = { network, profile, settings, hierarchies: {}, file };
  map({})(outline.hierarchies, "hierarchies");
  for (const direction of DIRECTIONS) {
    const saved = outline.hierarchies[direction];
    if (!saved) continue;
    checkHierarchy(saved, `hierarchies.${direction}`, contents);
    const { graph, contraction, top } = saved;
    file.graphs[direction] = unread(graph, decodeGraph);
    file.sources[direction] = unread({ graph, contraction, top }, decodeSource);
    file.hierarchies[direction] = { ...unread(saved, decodeHierarchy), summary: summaryOf(saved) };
  }
  return contents;
}

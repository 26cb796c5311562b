import { strongComponents, weakComponents } from "@hierx/graph";
import type { HierarchySummary } from "@hierx/hierarchy";
import type { Coordinates, Network } from "@hierx/io";
import type { Engine } from "./costs/engine.js";
import { total } from "./nodes.js";
import { networkSummary, type Summary } from "./results/summary.js";
import type { Direction, Method } from "./settings.js";
import type { Tally } from "./tally.js";

export interface ModelInfo
  extends Pick<
      Summary,
      "nodes" | "edges" | "directed" | "reading" | "accuracy" | "activity" | "seconds" | "warnings"
    >,
    Partial<Pick<HierarchySummary, "entries" | "nodesExplored" | "bytes" | "layers">> {
  costUnit: Network["costUnit"];
  profile?: string;
  attribution?: string;
  /** `bounds` is west, south, east and north. */
  coordinates?: { kind: Coordinates["kind"]; bounds: [number, number, number, number] };
  /** Connected parts, and the nodes in the largest. In a strong part all nodes reach each other. */
  components: { count: number; largest: number };
  strongComponents?: { count: number; largest: number };
  columns: { name: string; total: number }[];
  zones: number;
  pins: number;
  method: Method;
  direction: Direction;
  /** Whether it holds costs for any activity. Only then are they counted in `entries`. */
  built: boolean;
}

function range(values: ArrayLike<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < least) least = values[index];
    if (values[index] > most) most = values[index];
  }
  return [least, most];
}

function extentOf({ kind, x, y }: Coordinates): ModelInfo["coordinates"] {
  const [[west, east], [south, north]] = [range(x), range(y)];
  return { kind, bounds: [west, south, east, north] };
}

type NetworkFacts = Pick<ModelInfo, "coordinates" | "components" | "strongComponents" | "columns">;

/** They take a pass over the graph, and never change. */
const knownFacts = new WeakMap<Engine, NetworkFacts>();

function networkFacts(engine: Engine): NetworkFacts {
  const { coordinates, directed, columns } = engine.network;
  const parts = (find: typeof weakComponents) => {
    const { count, sizes } = find(engine.graph(engine.direction()));
    return { count, largest: range(sizes)[1] };
  };
  const facts = knownFacts.get(engine) ?? {
    coordinates: coordinates && extentOf(coordinates),
    components: parts(weakComponents),
    strongComponents: directed ? parts(strongComponents) : undefined,
    columns: columns.map(({ name, values }) => ({ name, total: total(values) })),
  };
  knownFacts.set(engine, facts);
  return facts;
}

export function describeModel(engine: Engine, history: Tally): ModelInfo {
  const { network, settings, profile } = engine.contents;
  const stored = engine.storedSummary(engine.direction());
  const { seconds, warnings, ...size } = networkSummary(network, history);
  return structuredClone({
    ...size,
    costUnit: network.costUnit,
    profile,
    attribution: network.attribution,
    ...networkFacts(engine),
    zones: settings.zones?.length ?? network.nodeCount,
    pins: settings.pins?.length ?? 0,
    method: settings.method,
    accuracy: settings.accuracy,
    direction: settings.direction,
    built: stored !== undefined,
    entries: stored?.entries,
    nodesExplored: stored?.nodesExplored,
    bytes: stored?.bytes,
    layers: stored?.layers.length ? stored.layers : undefined,
    seconds,
    warnings,
  });
}

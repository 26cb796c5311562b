import { type Graph, type RunOptions, reverseGraph } from "@hierx/graph";
import { buildHierarchy, type Hierarchy } from "@hierx/hierarchy";
import { type Network, networkGraph } from "@hierx/io";
import type { Scheduler } from "@hierx/parallel";
import { maskOf, nodesWithAny } from "../columns/nodes.js";
import type { BuildTools, Direction, Settings } from "../settings.js";
import type { Tally } from "../tally.js";
import { OperatorCache } from "./operators.js";
import type { Threads } from "./threads.js";

/** Everything of a model that is saved. */
export interface Contents {
  network: Network;
  /** The built-in or named travel profile, when one was asked for. */
  profile?: string;
  settings: Settings;
  /** Stored costs that serve any activity. An undirected network has only `from`. */
  hierarchies: Partial<Record<Direction, Hierarchy>>;
}

/** One call's share in the work. */
export interface Work {
  tally: Tally;
  run: RunOptions;
}

/** Stored costs, and for those built for particular activities, how hard the build tried. */
export interface Costs {
  hierarchy: Hierarchy;
  effort?: number;
}

/** A model's graphs, stored costs and operators, each made when it is first needed. */
export class Engine {
  readonly operators = new OperatorCache();
  readonly network: Network;
  readonly settings: Settings;
  readonly scheduler: Scheduler;
  private readonly graphs: Partial<Record<Direction, Graph>> = {};
  private tailored?: Required<Costs> & { direction: Direction; destinations: Uint32Array };

  constructor(
    readonly contents: Contents,
    readonly threads: Threads,
    readonly tools: BuildTools,
    /** The source, when it is an OSM file and so has buildings. */
    readonly osmFile?: string,
  ) {
    this.network = contents.network;
    this.settings = contents.settings;
    this.scheduler = threads.scheduler;
  }

  /** An engine for other contents, on the same threads. */
  derive(changed: Partial<Contents>): Engine {
    return new Engine({ ...this.contents, ...changed }, this.threads, this.tools, this.osmFile);
  }

  /** An engine for this one's network after some changes, with no stored costs yet. */
  changedTo(network: Network, settings: Settings): Engine {
    const engine = this.derive({ network, settings, hierarchies: {} });
    const graph = this.graphs.from ?? this.contents.hierarchies.from?.graph;
    if (graph) engine.graphs.from = networkGraph(network, { network: this.network, graph });
    return engine;
  }

  /** Access to a place is access from it on the reversed graph, which is all that `to` means here. */
  direction(asked = this.settings.direction): Direction {
    return this.network.directed ? asked : "from";
  }

  graph(direction: Direction): Graph {
    this.graphs[direction] ??= this.contents.hierarchies[direction]?.graph;
    this.graphs[direction] ??=
      direction === "from" ? networkGraph(this.network) : reverseGraph(this.graph("from"));
    return this.graphs[direction];
  }

  /** Stored costs for any activity; none for the exact method. */
  async general(direction: Direction, work: Work): Promise<Hierarchy | undefined> {
    if (this.settings.method === "exact") return undefined;
    const { hierarchies } = this.contents;
    hierarchies[direction] ??= await this.build(direction, {}, work);
    return hierarchies[direction];
  }

  /** Stored costs that reach every node of these activities. */
  async costsFor(
    direction: Direction,
    activities: readonly Float64Array[],
    work: Work,
  ): Promise<Costs | undefined> {
    if (this.settings.method !== "adaptive" || this.contents.hierarchies[direction]) {
      const hierarchy = await this.general(direction, work);
      return hierarchy && { hierarchy };
    }
    if (this.tailoredCovers(direction, activities)) return this.tailored;
    return this.tailor(direction, activities, 1, work);
  }

  /** Builds for just the nodes of these activities, which is cheaper and more accurate. */
  async tailor(
    direction: Direction,
    activities: readonly Float64Array[],
    effort: number,
    work: Work,
  ): Promise<Costs> {
    const active = nodesWithAny(activities);
    // A hierarchy needs a destination, even if all that it will be given is 0.
    const destinations = active.length > 0 ? active : Uint32Array.of(this.settings.zones?.[0] ?? 0);
    const hints = { destinations, effort, activity: [...activities] };
    const hierarchy = await this.build(direction, hints, work);
    this.tailored = { hierarchy, effort, direction, destinations };
    return this.tailored;
  }

  /** Frees what can be made again. */
  release(): void {
    this.operators.keep(0);
    this.tailored = undefined;
  }

  private tailoredCovers(direction: Direction, activities: readonly Float64Array[]): boolean {
    if (this.tailored?.direction !== direction) return false;
    const covered = maskOf(this.tailored.destinations, this.network.nodeCount);
    return nodesWithAny(activities).every((node) => covered[node] === 1);
  }

  private build(
    direction: Direction,
    hints: { destinations?: Uint32Array; effort?: number; activity?: Float64Array[] },
    { tally, run }: Work,
  ): Promise<Hierarchy> {
    const { method, accuracy, baseRadius, growth, overlap, zones, pins } = this.settings;
    if (direction === "to" && this.contents.hierarchies.from) {
      tally.warn(builtAgain("from", "to"));
    } else if (this.contents.hierarchies.to) tally.warn(builtAgain("to", "from"));
    this.release();
    return tally.time("build", () =>
      buildHierarchy(this.graph(direction), {
        ...{ accuracy, baseRadius, growth, overlap, pins, origins: zones, destinations: zones },
        method: method === "layered" ? "layered" : "adaptive",
        scheduler: this.scheduler,
        ...this.tools,
        ...hints,
        ...run,
      }),
    );
  }
}

function builtAgain(stored: Direction, needed: Direction): string {
  return `The model's costs are for access ${stored} each place, so others were built; hierx build --direction ${needed} saves that time.`;
}

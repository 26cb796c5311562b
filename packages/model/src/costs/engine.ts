import { type Graph, type RunOptions, reverseGraph } from "@hierx/graph";
import { buildHierarchy, describeHierarchy, type Hierarchy } from "@hierx/hierarchy";
import type { CostSource } from "@hierx/hierarchy/internal";
import { type Network, networkGraph } from "@hierx/io";
import { isFileChanged } from "@hierx/io/internal";
import type { Scheduler } from "@hierx/parallel";
import { maskOf, nodesWithAny } from "../nodes.js";
import type { Contents, CostsSummary, Unread } from "../saved/contents.js";
import { type BuildTools, DIRECTIONS, type Direction, type Settings } from "../settings.js";
import type { Tally } from "../tally.js";
import { OperatorCache } from "./operators.js";
import type { Threads } from "./threads.js";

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

  /** An engine for other contents, on the same threads. Other `hierarchies` part it from the file. */
  derive(changed: Partial<Contents>): Engine {
    const file = changed.hierarchies ? undefined : this.contents.file;
    const contents = { ...this.contents, file, ...changed };
    return new Engine(contents, this.threads, this.tools, this.osmFile);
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
    this.graphs[direction] ??=
      this.contents.hierarchies[direction]?.graph ??
      this.readNow(this.contents.file?.graphs[direction]) ??
      (direction === "from" ? networkGraph(this.network) : reverseGraph(this.graph("from")));
    return this.graphs[direction];
  }

  /** Whether costs for any activity are in memory or in the file. Reads nothing. */
  hasStored(direction: Direction): boolean {
    const { hierarchies, file } = this.contents;
    return (hierarchies[direction] ?? file?.hierarchies[direction]) !== undefined;
  }

  /** The size of those costs. Reads nothing. */
  storedSummary(direction: Direction): CostsSummary | undefined {
    const { hierarchies, file } = this.contents;
    const hierarchy = hierarchies[direction];
    return hierarchy ? describeHierarchy(hierarchy) : file?.hierarchies[direction]?.summary;
  }

  /** The graph and its contraction, if a build or the file has them. Reads no stored costs. */
  async knownSource(direction: Direction, work: Work): Promise<CostSource | undefined> {
    const { hierarchies, file } = this.contents;
    return hierarchies[direction]?.source ?? this.read(file?.sources[direction], work);
  }

  /** The costs for any activity that are in memory or in the file. Never builds. */
  async stored(direction: Direction, work: Work): Promise<Hierarchy | undefined> {
    const { hierarchies, file } = this.contents;
    if (hierarchies[direction]) return hierarchies[direction];
    return this.keep(direction, await this.read(file?.hierarchies[direction], work));
  }

  /** As `stored`, but holds up the calling thread. */
  storedNow(direction: Direction, tally: Tally): Hierarchy | undefined {
    const { hierarchies, file } = this.contents;
    if (hierarchies[direction]) return hierarchies[direction];
    return this.keep(direction, this.readNow(file?.hierarchies[direction], tally));
  }

  /** All that is saved, in memory. The file is let go, so that it can be saved over anywhere. */
  async wholeContents(work: Work): Promise<Contents> {
    for (const direction of DIRECTIONS.filter((each) => this.hasStored(each))) {
      await this.general(direction, work);
    }
    this.contents.file?.close();
    return this.contents;
  }

  /** Stored costs for any activity; none for the exact method. */
  async general(direction: Direction, work: Work): Promise<Hierarchy | undefined> {
    if (this.settings.method === "exact") return undefined;
    const stored = await this.stored(direction, work);
    return stored ?? this.keep(direction, await this.build(direction, {}, work));
  }

  /** Stored costs that reach every node of these activities. */
  async costsFor(
    direction: Direction,
    activities: readonly Float64Array[],
    work: Work,
  ): Promise<Costs | undefined> {
    if (this.settings.method !== "adaptive" || this.hasStored(direction)) {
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

  private keep(direction: Direction, hierarchy?: Hierarchy): Hierarchy | undefined {
    if (hierarchy) this.contents.hierarchies[direction] ??= hierarchy;
    return this.contents.hierarchies[direction];
  }

  private async read<Value>(part: Unread<Value> | undefined, { tally, run }: Work) {
    if (!part) return undefined;
    const options = { ...run, scheduler: this.scheduler };
    return tally
      .time("read", () => part.read(options))
      .catch((error) => this.doWithoutFile(error, tally));
  }

  private readNow<Value>(part: Unread<Value> | undefined, tally?: Tally): Value | undefined {
    try {
      return part?.readNow();
    } catch (error) {
      return this.doWithoutFile(error, tally);
    }
  }

  /** All that a file holds beside the network can be made again, if it is written over in place. */
  private doWithoutFile(error: unknown, tally?: Tally): undefined {
    if (!isFileChanged(error)) throw error;
    const { file } = this.contents;
    // With nobody to tell, the file is kept for the next read to fail on and report.
    if (!tally || !file) return;
    tally.warn(
      `${file.path} has changed since it was opened, so its costs are made again from the network that it had.`,
    );
    file.close();
    this.contents.file = undefined;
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
    const other = direction === "to" ? "from" : "to";
    if (this.hasStored(other)) tally.warn(builtAgain(other, direction));
    this.release();
    return tally.time("build", () =>
      buildHierarchy(this.graph(direction), {
        accuracy,
        baseRadius,
        growth,
        overlap,
        pins,
        origins: zones,
        destinations: zones,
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
  return `The model's costs are for access ${stored} each place, so others were built; \`buildModel\` with \`direction: "${needed}"\` saves that time.`;
}

import { type Graph, type RunOptions, reverseGraph } from "@hierx/graph";
import { buildHierarchy, describeHierarchy, type Hierarchy } from "@hierx/hierarchy";
import type { CostSource } from "@hierx/hierarchy/internal";
import { type Network, networkGraph } from "@hierx/io";
import { isFileChanged } from "@hierx/io/internal";
import type { Scheduler } from "@hierx/parallel";
import { createRouter, type Router } from "@hierx/sweep";
import { routerOf } from "@hierx/sweep/internal";
import { nodesWithAny } from "../nodes.js";
import type { Contents, CostsSummary, Unread } from "../saved/contents.js";
import { type BuildTools, DIRECTIONS, type Direction, type Settings } from "../settings.js";
import { Tally } from "../tally.js";
import { OperatorCache } from "./operators.js";
import { Routers } from "./routers.js";
import type { Threads } from "./threads.js";

/** One call's share in the work. */
export interface Work {
  tally: Tally;
  run: RunOptions;
}

/** A model's graphs, routers, stored costs and operators, each made when it is first needed. */
export class Engine {
  readonly operators = new OperatorCache();
  readonly network: Network;
  readonly settings: Settings;
  readonly scheduler: Scheduler;
  private readonly graphs: Partial<Record<Direction, Graph>> = {};
  private readonly routers = new Routers();
  private lastTailored?: { hierarchy: Hierarchy; key: unknown[]; activities: Float64Array[] };
  /** Whether costs for any activity came with the model, or were asked for by name. */
  wasBuilt: boolean;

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
    this.wasBuilt = DIRECTIONS.some((direction) => this.hasStored(direction));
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

  router(direction: Direction, work: Work): Promise<Router> {
    const { tally, run } = work;
    const options = { ...run, scheduler: this.scheduler };
    // The exact method builds nothing that it could save.
    const stage = this.settings.method === "exact" ? "apply" : "build";
    return this.routers.get(direction, {
      graph: (wanted) => this.graph(wanted),
      known: (wanted) => this.knownSource(wanted, work),
      adopt: (graph, contraction) => tally.time("read", () => routerOf(graph, contraction)),
      create: (graph) => tally.time(stage, () => createRouter(graph, options)),
    });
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

  /** Builds for just the nodes of these activities, which is cheaper and more accurate. */
  async tailored(
    direction: Direction,
    activities: readonly Float64Array[],
    effort: number,
    work: Work,
  ): Promise<Hierarchy> {
    if (!this.isTailoredTo([direction, effort, activities.length], activities)) {
      const active = nodesWithAny(activities);
      // A hierarchy needs a destination, even if all that it will be given is 0.
      const destinations =
        active.length > 0 ? active : Uint32Array.of(this.settings.zones?.[0] ?? 0);
      const activity = activities.map((values) => values.slice());
      const hierarchy = await this.build(direction, { destinations, effort, activity }, work);
      this.lastTailored = {
        hierarchy,
        key: [direction, effort, activities.length],
        activities: activity,
      };
    }
    return this.lastTailored?.hierarchy as Hierarchy;
  }

  /** Frees what can be made again. */
  release(): void {
    this.operators.keep(0);
    this.lastTailored = undefined;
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

  /** Costs built for other activities would give a result that depends on the calls before. */
  private isTailoredTo(key: unknown[], activities: readonly Float64Array[]): boolean {
    const last = this.lastTailored;
    if (!last?.key.every((part, at) => part === key[at])) return false;
    return activities.every((values, k) =>
      values.every((some, node) => some === last.activities[k][node]),
    );
  }

  private async build(
    direction: Direction,
    hints: { destinations?: Uint32Array; effort?: number; activity?: Float64Array[] },
    work: Work,
  ): Promise<Hierarchy> {
    const { tally, run } = work;
    const { method, accuracy, baseRadius, growth, overlap, zones, pins } = this.settings;
    const other = direction === "to" ? "from" : "to";
    if (this.hasStored(other)) tally.warn(builtAgain(other, direction));
    this.release();
    // Its time lies within that of the build.
    const aside = new Tally();
    const contraction = async () => {
      const router = await this.router(direction, { run, tally: aside });
      tally.warn(...aside.warnings);
      return router.contraction;
    };
    return tally.time("build", () =>
      buildHierarchy(this.graph(direction), {
        contraction,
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

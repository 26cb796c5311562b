// Walks a task's tiles down to the smallest, and sweeps those. Tiles share nothing.
import { defineJob } from "@hierx/parallel";
import { lengthOf, type Stretch } from "../layout/split.js";
import { type TileAscent, wholeAscent } from "../lists/ascent.js";
import { collectScattered, gatherSink, runBatches, scatterSink, tableSink } from "./batches.js";
import { Narrower } from "./narrow.js";
import type { Plan, Task, TaskResult } from "./plan.js";
import type { ResidentList } from "./resident.js";
import { innerTiles } from "./tasks.js";
import { type Tile, Workbench } from "./workbench.js";

/** A sum this many times below its tile's yardstick may be that many times less accurate. */
const DOUBTFUL = 8;

/** A tile that has children, and the arena's top before its list was made. */
interface Open {
  tile: Tile;
  resident: ResidentList;
  top: number;
}

class Walker {
  private readonly bench: Workbench;
  private readonly narrower: Narrower;
  /** From all the origins down. It outlasts a task, since the next often lies in the same tiles. */
  private readonly path: Open[] = [];
  private result!: TaskResult;
  private firstOrigin = 0;
  private onSwept!: (origins: number) => void;

  constructor(private readonly plan: Plan) {
    this.bench = new Workbench(plan);
    this.narrower = new Narrower(this.bench);
    const { ladder, origins, columns, tolerance } = plan;
    const { arena } = this.bench;
    const list =
      tolerance === undefined ? plan.list : { ...plan.list, loads: arena.holding(plan.list.loads) };
    this.open(arena.top, {
      stretch: { first: 0, end: origins.places.length },
      ascent: wholeAscent(ladder),
      sources: origins.places,
      list,
      inside: new Float64Array(columns),
      yardsticks: new Float64Array(this.bench.termCount),
    });
  }

  run(task: Task, report: (fraction: number) => void): TaskResult {
    const { output, targetCount } = this.plan;
    const { bench } = this;
    const total = task.reduce((sum, tiles) => sum + lengthOf(tiles.at(-1) as Stretch), 0);
    const rows = output === "scatter" ? targetCount : total;
    const values = new Float64Array(rows * (output === "table" ? targetCount : bench.termCount));
    if (output === "table") values.fill(Infinity);
    this.result = { values, doubtful: [], explored: 0 };
    this.firstOrigin = (task[0].at(-1) as Stretch).first;
    let [swept, reported] = [0, 0];
    this.onSwept = (origins) => {
      swept += origins;
      if (swept - reported < total / 16 || swept === total) return;
      reported = swept;
      report(swept / total);
    };
    for (const tiles of task) {
      this.reach(tiles.slice(0, -1));
      this.visit(tiles.at(-1) as Stretch);
    }
    if (output === "scatter" && !this.plan.shortens) {
      collectScattered(bench, this.path[0].resident, values);
    }
    return this.result;
  }

  private open(top: number, tile: Tile): void {
    const { bits } = this.bench;
    this.path.push({
      tile,
      top,
      resident: this.bench.load(tile.list, this.plan.shortens ? 32 : bits),
    });
  }

  private closeFrom(depth: number): void {
    if (depth >= this.path.length) return;
    this.bench.arena.top = this.path[depth].top;
    this.path.length = depth;
  }

  private child(stretch: Stretch): Tile<TileAscent> {
    const { tile, resident } = this.path.at(-1) as Open;
    const surveyed = this.plan.shortens ? resident : undefined;
    return this.narrower.narrow(tile, stretch, this.path.length, surveyed);
  }

  /** Makes these the open tiles. */
  private reach(tiles: readonly Stretch[]): void {
    for (const [level, stretch] of tiles.entries()) {
      if (this.path[level + 1]?.tile.stretch.first === stretch.first) continue;
      this.closeFrom(level + 1);
      this.open(this.bench.arena.top, this.child(stretch));
    }
    this.closeFrom(tiles.length + 1);
  }

  private visit(stretch: Stretch): void {
    const depth = this.path.length;
    const { top } = this.bench.arena;
    const tile = this.child(stretch);
    const inner = innerTiles(this.plan, stretch);
    if (inner.length === 0) {
      this.sweep(tile);
      this.bench.arena.top = top;
      return;
    }
    this.open(top, tile);
    for (const each of inner) this.visit(each);
    this.closeFrom(depth);
  }

  private sweep(tile: Tile<TileAscent>): void {
    const { bench, plan, result } = this;
    const { termCount } = bench;
    const at = plan.shortens ? bench.load(tile.list, bench.bits) : this.path[0].resident;
    const skipped = tile.stretch.first - this.firstOrigin;
    if (plan.output === "table") {
      const out = result.values.subarray(skipped * plan.targetCount);
      runBatches(bench, tile, at, tableSink(bench, at, out));
    } else if (plan.output === "scatter") {
      runBatches(bench, tile, at, scatterSink(bench, tile, at));
      if (plan.shortens) collectScattered(bench, at, result.values);
    } else {
      const out = result.values.subarray(skipped * termCount);
      runBatches(bench, tile, at, gatherSink(bench, tile, at, out));
      if (plan.tolerance !== undefined) this.noteDoubtful(tile, out);
    }
    result.explored += lengthOf(tile.stretch) * tile.list.descent.count;
    this.onSwept(lengthOf(tile.stretch));
  }

  private noteDoubtful({ stretch, yardsticks }: Tile, sums: Float64Array): void {
    for (let i = 0; i < lengthOf(stretch); i++) {
      let isDoubtful = false;
      for (let term = 0; term < yardsticks.length; term++) {
        isDoubtful ||= DOUBTFUL * sums[i * yardsticks.length + term] < yardsticks[term];
      }
      if (isDoubtful) this.result.doubtful.push(stretch.first + i);
    }
  }
}

export const sweepJob = defineJob<Plan, Task, TaskResult>({
  name: "hierx.sweep",
  module: import.meta.url,
  start(plan) {
    const walker = new Walker(plan);
    return (task, report) => walker.run(task, report);
  },
});

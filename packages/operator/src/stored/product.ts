import { InputError } from "@hierx/graph";
import { openSession, type Scheduler, type Session } from "@hierx/parallel";
import type { Kernels } from "../kernels/contract.js";
import { kernelsOn } from "../kernels/kernels.js";
import { checkValues } from "../vectors.js";
import { type SideName, WIDE } from "../workspace/layout.js";
import type { Workspace } from "../workspace/workspace.js";
import { type ApplyTask, applyJob } from "./job.js";

/** A message to a worker costs about as much as streaming this many bytes. */
const LEAST_TASK_BYTES = 1 << 20;
const TASKS_PER_WORKER = 12;
const VALUES_PER_PAGE = 512;

/** The three steps of apply, on one workspace. It runs one multiplication at a time. */
export class Product {
  readonly session: Session<ApplyTask, void>;
  private readonly kernels: Kernels[];
  private readonly chunkRuns = [0];

  constructor(
    private readonly workspace: Workspace,
    private readonly scale: number,
    private readonly scheduler: Scheduler,
  ) {
    const { layout, memories, hierarchy } = workspace;
    this.session = openSession(scheduler, applyJob, { layout, memories });
    this.kernels = memories.map(kernelsOn);
    const sizes = hierarchy.stored.chunks.map(({ costs }) => costs.byteLength);
    const total = sizes.reduce((sum, bytes) => sum + bytes, 0);
    const share = Math.max(LEAST_TASK_BYTES, total / (TASKS_PER_WORKER * scheduler.workers));
    for (let index = 0, held = 0; index < sizes.length; index++) {
      held += sizes[index];
      if (held < share && index < sizes.length - 1) continue;
      this.chunkRuns.push(index + 1);
      held = 0;
    }
  }

  /** Up to `WIDE` vectors forwards, or one backwards. Overwrites `results`. */
  async multiply(
    xs: readonly ArrayLike<number>[],
    results: readonly Float64Array[],
    { transposed, signal }: { transposed: boolean; signal?: AbortSignal },
  ): Promise<void> {
    const { layout, memories, sides, hierarchy } = this.workspace;
    const width = xs.length === 1 ? 1 : WIDE;
    const [from, to]: SideName[] = transposed ? ["rows", "cells"] : ["cells", "rows"];
    const byNode = new Float32Array(memories[0].buffer, layout.byNode, width * hierarchy.nodeCount);
    const run = (task: object, runs: number[], stride = 1): Promise<unknown> => {
      const tasks: ApplyTask[] = [];
      for (let i = 0; i < runs.length - 1; i += stride) {
        const end = runs[Math.min(i + stride, runs.length - 1)];
        tasks.push({ ...task, width, first: runs[i], end } as ApplyTask);
      }
      const onResult =
        "side" in task
          ? undefined
          : (_: unknown, index: number) => touchPages(results, index, tasks.length);
      return this.session.run(tasks, { signal, onResult });
    };
    const parallelPass = (step: "aggregate" | "expand", side: SideName): Promise<unknown> => {
      const { runs } = sides[side];
      return run({ step, side }, runs, Math.ceil(runs.length / (4 * this.scheduler.workers)));
    };
    const serialPass = (step: "aggregate" | "expand", side: SideName): void =>
      this.kernels[0][step](
        layout.sides[side].record,
        width,
        0,
        sides[side].serialPairs.length / 2,
        true,
      );

    interleave(xs, byNode);
    await parallelPass("aggregate", from);
    serialPass("aggregate", from);
    if (transposed) {
      await run({ step: "interactBack" }, this.chunkRuns);
      this.addParts();
    } else {
      const [first, ...others] = this.cellValues(width);
      for (const values of others) values.set(first);
      await run({ step: "interact" }, this.chunkRuns);
    }
    if (!sides[to].complete) byNode.fill(0);
    serialPass("expand", to);
    await parallelPass("expand", to);

    if (Number.isFinite(separate(byNode, results, this.scale))) return;
    for (const x of xs) checkValues(x);
    throw new InputError(
      "The activity is too large to sum in 32 bits (about 1e30): scale it down.",
    );
  }

  private cellValues(width: number): Float32Array[] {
    const { layout, memories, sides } = this.workspace;
    const length = width * sides.cells.zones.length;
    return memories.map(({ buffer }) => new Float32Array(buffer, layout.values.cells, length));
  }

  /** In chunk order, so that the sums do not depend on which worker finished first. */
  private addParts(): void {
    const { layout } = this.workspace;
    const [first, ...others] = this.cellValues(1).map((values) => values.fill(0));
    for (const { shard, record, parts } of layout.chunks) {
      this.kernels[shard].addParts(record, parts, layout.values.cells);
    }
    for (const values of others)
      for (let cell = 0; cell < first.length; cell++) first[cell] += values[cell];
  }
}

/** Fresh pages can cost as much as the product, so this thread gets them while it waits for workers. */
function touchPages(results: readonly Float64Array[], part: number, parts: number): void {
  for (const result of results) {
    const step = Math.ceil(result.length / parts);
    const end = Math.min(result.length, (part + 1) * step);
    for (let node = part * step; node < end; node += VALUES_PER_PAGE) result[node] = 0;
  }
}

function interleave(xs: readonly ArrayLike<number>[], byNode: Float32Array): void {
  const [a, b, c = a, d = a] = xs;
  if (!b) byNode.set(a);
  for (let node = 0; b && node < a.length; node++) {
    byNode[WIDE * node] = a[node];
    byNode[WIDE * node + 1] = b[node];
    byNode[WIDE * node + 2] = c[node];
    byNode[WIDE * node + 3] = d[node];
  }
}

/** Returns the sum of all values, which is finite only if each is. */
function separate(byNode: Float32Array, results: readonly Float64Array[], scale: number): number {
  const [a, b, c, d] = results;
  let sum = 0;
  for (let node = 0; !b && node < a.length; node++) {
    a[node] = byNode[node] * scale;
    sum += byNode[node];
  }
  for (let node = 0, at = 0; b && node < a.length; node++, at += WIDE) {
    a[node] = byNode[at] * scale;
    b[node] = byNode[at + 1] * scale;
    if (c) c[node] = byNode[at + 2] * scale;
    if (d) d[node] = byNode[at + 3] * scale;
    sum += byNode[at] + byNode[at + 1] + (byNode[at + 2] + byNode[at + 3]);
  }
  return sum;
}

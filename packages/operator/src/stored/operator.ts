import type { RunOptions } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { inlineScheduler, type Scheduler } from "@hierx/parallel";
import { type Weighting, weightFunction, withStoredEdges } from "../decay/decay.js";
import type { LinearOperator } from "../linear-operator.js";
import { checkLength, checkResults, unitVector } from "../vectors.js";
import { sampleCurve } from "../weights/curve.js";
import { costSpan, tableBytes, weigh } from "../weights/weigh.js";
import { SHARD_BYTES, WIDE } from "../workspace/layout.js";
import { releaseWorkspace, takeWorkspace, type Workspace } from "../workspace/workspace.js";
import { PinnedPart } from "./pins.js";
import { Product } from "./product.js";

export interface OperatorOptions extends Weighting, RunOptions {
  /** Default: the calling thread. The result does not depend on it. */
  scheduler?: Scheduler;
  /** The largest block of memory to ask for at once. Default and most: just under 4 GiB. */
  shardBytes?: number;
}

export interface StoredOperator extends LinearOperator {
  /**
   * `applyMany` into arrays that the caller keeps, one per vector. At millions of nodes, fresh memory
   * for each result can cost half as much as the product. After a failure they hold nothing of use.
   */
  applyInto(
    xs: readonly ArrayLike<number>[],
    results: readonly Float64Array[],
    options?: RunOptions,
  ): Promise<void>;
}

// Workers would otherwise hold the memory of an operator that was dropped without being disposed.
const abandoned = new FinalizationRegistry<{ close(): void }>((session) => session.close());

interface Parts {
  workspace: Workspace;
  product: Product;
  pinned: PinnedPart;
}

class WeighedHierarchy implements StoredOperator {
  readonly nodeCount: number;
  readonly noise: number;
  /** Calls share one workspace, so they take turns. */
  private turn: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private disposed = false;

  private parts?: Parts;

  constructor(parts: Parts) {
    const { nodeCount, method } = parts.workspace.hierarchy;
    this.parts = parts;
    this.nodeCount = nodeCount;
    // Only layered's corrections cancel.
    this.noise = method === "layered" ? 1e-6 : 0;
    abandoned.register(this, parts.product.session, this);
  }

  async apply(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array> {
    return (await this.applyMany([x], options))[0];
  }

  async applyTransposed(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array> {
    const result = new Float64Array(this.nodeCount);
    await this.multiply([x], [result], { ...options, transposed: true });
    return result;
  }

  async applyMany(xs: readonly ArrayLike<number>[], options?: RunOptions): Promise<Float64Array[]> {
    const results = xs.map(() => new Float64Array(this.nodeCount));
    await this.multiply(xs, results, { ...options, transposed: false });
    return results;
  }

  async applyInto(
    xs: readonly ArrayLike<number>[],
    results: readonly Float64Array[],
    options?: RunOptions,
  ): Promise<void> {
    checkResults(results, xs, this.nodeCount);
    await this.multiply(xs, results, { ...options, transposed: false });
  }

  async row(origin: number, options?: RunOptions): Promise<Float64Array> {
    return this.applyTransposed(unitVector(origin, this.nodeCount), options);
  }

  /** Calls already made still finish. */
  dispose(): void {
    this.disposed = true;
    if (this.waiting > 0 || !this.parts) return;
    abandoned.unregister(this);
    this.parts.product.session.close();
    releaseWorkspace(this.parts.workspace);
    this.parts = undefined;
  }

  private async multiply(
    xs: readonly ArrayLike<number>[],
    results: readonly Float64Array[],
    { transposed, signal, onProgress }: RunOptions & { transposed: boolean },
  ): Promise<void> {
    if (this.disposed || !this.parts) throw new Error("This operator has been disposed.");
    for (const x of xs) checkLength(x, this.nodeCount);
    const { product, pinned } = this.parts;
    const work = async (): Promise<void> => {
      for (let first = 0; first < xs.length; first += WIDE) {
        const end = Math.min(xs.length, first + WIDE);
        await product.multiply(xs.slice(first, end), results.slice(first, end), {
          transposed,
          signal,
        });
        onProgress?.({ stage: "Applying", done: end, total: xs.length });
      }
      for (const [i, x] of xs.entries()) pinned.addTo(results[i], x, transposed);
    };
    this.waiting++;
    const done = this.turn.then(work);
    this.turn = done.then(noop, noop);
    try {
      await done;
    } finally {
      this.waiting--;
      if (this.disposed) this.dispose();
    }
  }
}

function noop(): void {}

/** Weighs a hierarchy's stored costs by a decay. Sums are float32; results come back as float64. */
export async function createOperator(
  hierarchy: Hierarchy,
  options: OperatorOptions,
): Promise<StoredOperator> {
  const {
    exponent,
    selfInteraction = true,
    scheduler = inlineScheduler,
    signal,
    onProgress,
  } = options;
  weightFunction(options);
  const weighting = { decay: withStoredEdges(options.decay), exponent, selfInteraction };
  const f = weightFunction(weighting);
  const curve = sampleCurve(f, costSpan(hierarchy));
  const workspace = takeWorkspace(hierarchy, {
    tableBytes: tableBytes(hierarchy, curve),
    workers: scheduler.workers,
    shardLimit: Math.min(SHARD_BYTES, options.shardBytes ?? Infinity),
  });
  try {
    await weigh(workspace, curve, { weighting, scheduler, signal, onProgress });
  } catch (error) {
    releaseWorkspace(workspace);
    throw error;
  }
  const pinned = new PinnedPart(hierarchy, f, { scale: curve.scale, selfInteraction });
  return new WeighedHierarchy({
    workspace,
    pinned,
    product: new Product(workspace, curve.scale, scheduler),
  });
}

import type { RunOptions } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import { inlineScheduler, type Scheduler } from "@hierx/parallel";
import { type Weighting, weightFunction, withStoredEdges } from "../decay/decay.js";
import type { LinearOperator } from "../linear-operator.js";
import { checkLength, unitVector } from "../vectors.js";
import { sampleCurve } from "../weights/curve.js";
import { costSpan, tableBytes, weigh } from "../weights/weigh.js";
import { SHARD_BYTES, WIDE } from "./layout.js";
import { PinnedPart } from "./pins.js";
import { Product } from "./product.js";
import { releaseWorkspace, takeWorkspace, type Workspace } from "./workspace.js";

export interface OperatorOptions extends Weighting, RunOptions {
  /** Default: the calling thread. The result does not depend on it. */
  scheduler?: Scheduler;
  /** The largest block of memory to ask for at once. Default and most: just under 4 GiB. */
  shardBytes?: number;
}

// Workers would otherwise hold the memory of an operator that was dropped without being disposed.
const abandoned = new FinalizationRegistry<{ close(): void }>((session) => session.close());

interface Parts {
  workspace: Workspace;
  product: Product;
  pinned: PinnedPart;
}

class StoredOperator implements LinearOperator {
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
    return (await this.multiply([x], false, options))[0];
  }

  async applyTransposed(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array> {
    return (await this.multiply([x], true, options))[0];
  }

  applyMany(xs: readonly ArrayLike<number>[], options?: RunOptions): Promise<Float64Array[]> {
    return this.multiply(xs, false, options);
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
    transposed: boolean,
    { signal, onProgress }: RunOptions = {},
  ): Promise<Float64Array[]> {
    if (this.disposed || !this.parts) throw new Error("This operator has been disposed.");
    for (const x of xs) checkLength(x, this.nodeCount);
    const { product, pinned } = this.parts;
    const work = async (): Promise<Float64Array[]> => {
      const results: Float64Array[] = [];
      while (results.length < xs.length) {
        const batch = xs.slice(results.length, results.length + WIDE);
        results.push(...(await product.multiply(batch, { transposed, signal })));
        onProgress?.({ stage: "Applying", done: results.length, total: xs.length });
      }
      for (const [i, x] of xs.entries()) pinned.addTo(results[i], x, transposed);
      return results;
    };
    this.waiting++;
    const done = this.turn.then(work);
    this.turn = done.then(noop, noop);
    try {
      return await done;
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
): Promise<LinearOperator> {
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
  return new StoredOperator({
    workspace,
    pinned,
    product: new Product(workspace, curve.scale, scheduler),
  });
}

import { randomUUID } from "node:crypto";
import type { Progress, RunOptions } from "@hierx/graph";
import { Cache, Gate } from "./bounded.js";
import { HttpError, quoted, toHttpError } from "./errors.js";
import { FIXED_LIMITS } from "./setup.js";

export class Job<Result> {
  readonly id = randomUUID();
  status: "queued" | "running" | "done" | "failed" | "cancelled" = "queued";
  progress?: Progress;
  result?: Result;
  error?: HttpError;
  /** Resolves when the job has ended, in whichever way. */
  ended: Promise<void> = Promise.resolve();
  readonly controller = new AbortController();

  cancel(): void {
    if (this.status !== "queued" && this.status !== "running") return;
    this.status = "cancelled";
    this.controller.abort();
  }
}

/**
 * Runs jobs one at a time, in order, since each uses every core. No job is shared between
 * requests, so that one client's cancelling never touches another's.
 */
export class Jobs<Result> {
  private readonly open = new Map<string, Job<Result>>();
  private readonly finished = new Cache<Job<Result>>({ entries: FIXED_LIMITS.finishedJobs });
  /** What starts each queued job, oldest first. */
  private readonly line = new Set<() => void>();
  private readonly gate: Gate;
  private busy = false;

  constructor(
    most: number,
    private readonly report: (error: Error) => void,
  ) {
    this.gate = new Gate(most, "jobs");
  }

  get count(): number {
    return this.open.size;
  }

  start(work: (run: RunOptions) => Promise<Result>): Job<Result> {
    const job = new Job<Result>();
    job.ended = this.gate.pass(() => this.run(job, work));
    return job;
  }

  /** A job for a result that is already known. */
  done(result: Result): Job<Result> {
    const job = Object.assign(new Job<Result>(), { status: "done", result });
    this.finished.set(job.id, job);
    return job;
  }

  cancelAll(): void {
    for (const job of this.open.values()) job.cancel();
  }

  find(id: string): Job<Result> {
    const job = this.open.get(id) ?? this.finished.get(id);
    if (job) return job;
    throw new HttpError(404, `There is no job ${quoted(id)}; finished jobs are kept only a while.`);
  }

  private async run(job: Job<Result>, work: (run: RunOptions) => Promise<Result>): Promise<void> {
    const { signal } = job.controller;
    this.open.set(job.id, job);
    if (await this.turn(signal)) {
      try {
        signal.throwIfAborted();
        job.status = "running";
        const onProgress = (progress: Progress): void => {
          job.progress = progress;
        };
        const result = await work({ signal, onProgress });
        if (!signal.aborted) Object.assign(job, { status: "done", result });
      } catch (error) {
        if (!signal.aborted) {
          Object.assign(job, { status: "failed", error: toHttpError(error, this.report) });
        }
      }
      const [next] = this.line;
      this.busy = next !== undefined;
      next?.();
    }
    job.progress = undefined;
    this.open.delete(job.id);
    this.finished.set(job.id, job);
  }

  /** True when it is this job's turn; false if it was cancelled in the line. */
  private turn(signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const begin = (): void => {
        this.line.delete(begin);
        this.busy = true;
        resolve(true);
      };
      if (this.busy) this.line.add(begin);
      else begin();
      signal.addEventListener("abort", () => this.line.delete(begin) && resolve(false));
    });
  }
}

import type { RunOptions } from "@hierx/graph";
import type { Decay, LinearOperator } from "@hierx/operator";
import type { Scheduler } from "@hierx/parallel";

/** Stored costs that, like a hierarchy, give an operator for any decay. */
export interface Baseline {
  /** Nodes settled by all its searches: the paper's measure of work. */
  nodesExplored: number;
  /** Stored costs. */
  entries: number;
  /** The memory that they take. */
  bytes: number;
  operator(decay: Decay): Promise<LinearOperator>;
}

export interface BaselineOptions extends RunOptions {
  /** Refuse to use more bytes than this, for the costs and one operator. Default 4 GB. */
  maxMemory?: number;
  scheduler?: Scheduler;
}

export const DEFAULT_MAX_MEMORY = 4e9;

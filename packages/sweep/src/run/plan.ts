import type { Ladder } from "../contraction/contraction.js";
import type { Form } from "../curves/forms.js";
import type { Stretch } from "../layout/split.js";
import type { Origins } from "../lists/origins.js";
import type { List } from "../lists/shorten.js";

/** All that the tasks of one sweep share. A *term* is a curve and a column, numbered curve first. */
export interface Plan {
  readonly ladder: Ladder;
  /** For `scatter` and `table`, its one column is 1 more than the index of each record's target. */
  readonly list: List;
  readonly origins: Omit<Origins, "nodes">;
  /**
   * `gather`: a sum at each origin. `scatter`: the origins hold the masses, and each target gets a
   * sum. `table`: the costs themselves.
   */
  readonly output: "gather" | "scatter" | "table";
  readonly forms: readonly Form[];
  /** For `scatter`: by origin, then column. */
  readonly masses?: Float64Array;
  readonly columns: number;
  readonly targetCount: number;
  /** Nothing that costs more counts. */
  readonly bound: number;
  readonly selfInteraction: boolean;
  /** The most origins in a tile, level by level. */
  readonly tileLimits: readonly number[];
  /** Whether each tile gets a shorter list than its parent. */
  readonly shortens: boolean;
  /** For a folded sweep: the share of a tile's least sum that one fold may get wrong. */
  readonly tolerance?: number;
  /** Run the kernels' plain twins. */
  readonly plain?: boolean;
}

/** Tiles to work through, each after the tiles that it lies in. */
export type Task = readonly (readonly Stretch[])[];

export interface TaskResult {
  /** `gather`: by origin, then term. `scatter`: by target, then term. `table`: by origin, then target. */
  values: Float64Array;
  /** Origins of a folded sweep whose sums are far below those that its tolerance was a share of. */
  doubtful: number[];
  /** The costs that were worked out. */
  explored: number;
}

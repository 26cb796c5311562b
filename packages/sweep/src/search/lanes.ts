/** A lane search starts from this many places at once. */
export const LANES = 8;

/** A survey is a place's `LANES` costs as float32, followed by these. */
export const NEAREST = LANES;
/** The largest finite cost, or 0. */
export const FARTHEST = LANES + 1;
/** How many costs are finite. */
export const REACHED = LANES + 2;
export const NEAREST_LANE = LANES + 3;
export const SURVEY_LENGTH = LANES + 4;

/** Shortest paths from up to `LANES` places at once. Scratch space for one thread. */
export interface LaneSearch {
  /** Read it after `find`, which may replace it. */
  readonly costs: Float64Array;
  /** Costs found so far, over all searches: one per source for each place touched. */
  readonly explored: number;
  /**
   * A negative source leaves its lane infinite. Costs above `bound` may come out too high.
   * `sameTargets` is a hint that about the same places will be asked for as last time.
   */
  start(sources: ArrayLike<number>, bound: number, sameTargets?: boolean): void;
  /** Where in `costs` the `LANES` costs to a place begin. */
  find(place: number): number;
  /** Like `find`, in the form described above. The next call overwrites it. */
  survey(place: number): Float32Array;
  /** Straight after `start`, includes every place of the core within the bound. */
  touched(): ArrayLike<number>;
}

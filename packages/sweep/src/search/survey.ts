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

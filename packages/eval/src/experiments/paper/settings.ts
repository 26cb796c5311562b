import type { DecaySpec } from "@hierx/operator";
import { type ExperimentOptions, power } from "../experiment.js";

export interface PaperSettings extends ExperimentOptions {
  /** Smaller sizes and samples. */
  quick?: boolean;
}

/** For the synthetic networks, whose costs are metres. */
export const METRE_KERNELS: DecaySpec[] = [
  power(500, 2),
  power(2000, 1.5),
  power(5000, 1),
  { name: "exponential", scale: 5000 },
];

/** For the random networks of growing size. */
export const SCALING_KERNEL = power(1000, 2);

/** The name of the comparison on the 158 x 158 grid. */
export const GRID_NAME = "158 x 158 grid";

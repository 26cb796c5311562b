export type { Contraction } from "./contraction/contraction.js";

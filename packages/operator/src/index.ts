export type { LinearOperator } from "./linear-operator.js";

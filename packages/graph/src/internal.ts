// For the other hierx packages. No promise is made about these.
export { contract } from "./contraction/contract.js";
export { type Contraction, reverseContraction } from "./contraction/contraction.js";
export { reopen } from "./contraction/reopen.js";
export { type ArcChange, type Repair, repairContraction } from "./contraction/repair.js";

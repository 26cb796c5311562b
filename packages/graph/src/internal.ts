// For the other hierx packages. No promise is made about these.
export { type ArcChange, differences } from "./differences.js";
export { editGraph } from "./edit.js";
export { allocateArcs } from "./graph.js";
export { NodeHeap } from "./heap.js";
export { spliceArcs } from "./splice.js";

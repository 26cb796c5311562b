export { type Components, strongComponents, weakComponents } from "./components.js";
export { Dijkstra, shortestCosts } from "./dijkstra.js";
export { InputError } from "./errors.js";
export { createGraph, type EdgeList, type Graph, meanEdgeCost, reverseGraph } from "./graph.js";
export { sharedArray, sharedCopy } from "./memory.js";
export type { Progress, RunOptions } from "./progress.js";
export { seededRandom, shuffle } from "./random.js";

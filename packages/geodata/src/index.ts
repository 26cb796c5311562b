export { checkWritable, writeAtomically } from "./base/atomic.js";
export type { Coordinates, Geometries } from "./geometry/geometries.js";
export type { LayerOptions } from "./geometry/stored-layer.js";
export type { Points } from "./layers/memory.js";
export { type Layer, readLayer } from "./layers/read.js";
export { readTable } from "./layers/read-table.js";
export { checkResultPath, type Result, resultExtensions, writeResult } from "./layers/write.js";
export { createIdIndex, type IdIndex, type Ids } from "./tables/ids.js";
export type { NumberOptions, Table } from "./tables/table.js";

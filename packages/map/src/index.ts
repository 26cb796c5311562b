export { type MapOptions, writeMap } from "./files/write-map.js";

// What the live page of `@hierx/server` shares with the standalone one. It runs in a browser, and
// may change in any version.
export { formatChange, formatNumber } from "../draw/legend.js";
export { fromWorld, type Point, toWorld, worldWidth } from "../draw/projection.js";
export type { Layout } from "../draw/streets.js";
export { BACKGROUND } from "../draw/style.js";
export { byId, element, fill, messageOf, termList } from "./dom.js";
export { showLegend } from "./legend-card.js";
export { MapView, maplibre, type Pointer } from "./map-view.js";

// What `@hierx/server` draws its tiles and downloads with. It may change in any version.
export { loadPageParts } from "./assets/load.js";
export { indexStreets } from "./draw/index-streets.js";
export { createLayer, type Layer } from "./draw/layer.js";
export { type Nearest, nearestStreet } from "./draw/nearest.js";
export { fromWorld, type Point, toWorld, worldWidth } from "./draw/projection.js";
export { drawLayer } from "./draw/raster.js";
export { positiveMedian } from "./draw/sample.js";
export { chooseScale, type Scale } from "./draw/scale.js";
export {
  MAX_ZOOM,
  type Streets,
  streetLine,
  TILE,
  type TileAddress,
  tileView,
} from "./draw/streets.js";
export { DETAIL_LIMIT } from "./draw/style.js";
export { vectorTile } from "./draw/vector.js";
export { encodePng } from "./files/png.js";
export { credits, isMapFile, writeLayer } from "./files/write-map.js";

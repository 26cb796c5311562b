export { datumKey } from "./crs/description.js";
export { fitsDegrees, toLonLat } from "./crs/locate.js";
export { usableCrs } from "./crs/projection.js";
export { projectorFor } from "./crs/projector.js";
export { writeCsv } from "./formats/csv/write.js";
export { coordinateFields, type Features, type Field, idField } from "./geometry/features.js";
export {
  featureOfPoint,
  GeometryBuilder,
  LINE,
  NONE,
  POINT,
  POLYGON,
} from "./geometry/geometries.js";
export { collectGeometries, type StoredLayer } from "./geometry/stored-layer.js";
export { readWkt } from "./geometry/wkt-read.js";
export { coordinateColumns, likelyPairs } from "./layers/coordinate-columns.js";
export { readStoredLayer } from "./layers/detect.js";
export { memoryLayer } from "./layers/memory.js";
export { type PositionedLayer, withPositions } from "./layers/positions.js";
export { type LocateOptions, locateLayer } from "./layers/read.js";
export { checkLengths, writeFeatures } from "./layers/write.js";
export { isRaster, readRaster } from "./raster/lazy.js";
export { valueCells } from "./tables/cells.js";
export { compactIds, idsAt, integerId, plainId } from "./tables/ids.js";
export { COST, FROM, ID, LAT, LON, nameKey, TO, WKT, X, Y } from "./tables/names.js";
export { isMissing } from "./tables/number-text.js";
export { createTable, isRounded } from "./tables/table.js";

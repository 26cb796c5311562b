export { fitsDegrees, toLonLat } from "./crs/locate.js";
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
export { collectGeometries } from "./geometry/stored-layer.js";
export { readWkt } from "./geometry/wkt-read.js";
export { coordinateColumns } from "./layers/columns.js";
export { checkLengths, writeFeatures } from "./layers/write.js";
export { isRaster, readRaster } from "./raster/read.js";
export { valueCells } from "./tables/cells.js";
export { compactIds, idsAt, integerId, plainId } from "./tables/ids.js";
export { COST, FROM, ID, LAT, LON, nameKey, TO, WKT, X, Y } from "./tables/names.js";
export { isMissing } from "./tables/number-text.js";
export { createTable } from "./tables/table.js";

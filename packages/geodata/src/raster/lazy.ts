// Rasters are rare, and their library is large: it loads with the first one.
import type { Raster, RasterOptions } from "./read.js";

export const isRaster = (path: string): boolean => /\.(geo)?tiff?$/i.test(path);

export const readRaster = async (path: string, options?: RasterOptions): Promise<Raster> =>
  (await import("./read.js")).readRaster(path, options);

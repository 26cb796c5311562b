import { InputError } from "@hierx/graph";
import type { GeoTIFFImage } from "geotiff";
import { isLocal } from "../crs/description.js";
import { projectionFor, usableCrs } from "../crs/projection.js";
import type { Coordinates } from "../geometry/geometries.js";
import { guarded, type LayerOptions } from "../geometry/stored-layer.js";
import { type Bands, type OpenTiff, openBands, withTiff } from "./bands.js";
import type { Window } from "./blocks.js";
import { crsOfKeys } from "./geokeys.js";
import { cellTransform, windowOf } from "./grid.js";
import { readSideFiles, type SideFiles } from "./side-files.js";

export interface RasterOptions extends LayerOptions {
  /** West, south, east and north, in the result's coordinates. Only the cells there are kept. */
  within?: readonly number[];
}

export interface RasterBand {
  /** The band's description, else `band 1` and so on. */
  name: string;
  /** Row by row. Cells with no data are 0. */
  values: Float64Array;
  /** The total of the cells that were not kept, unless the raster is too large to add up. */
  outside?: number;
}

export interface Raster {
  kind: Coordinates["kind"];
  width: number;
  height: number;
  bands: RasterBand[];
  /** Takes fractions: (0.5, 0.5) is the first cell's centre. NaN where that is off the globe. */
  locate(column: number, row: number): [number, number];
  /** `locate` may add to these. */
  warnings(): string[];
}

const MAX_KEPT_CELLS = 2 ** 28;
const MAX_SUMMED_CELLS = 2 ** 26;
const CELLS_PER_READ = 2 ** 22;

async function readBands(
  image: GeoTIFFImage,
  { names, read }: Bands,
  kept: Window,
  summed: boolean,
  options: RasterOptions,
) {
  const [left, top, right, bottom] = kept;
  const [x0, y0, x1, y1] = summed ? [0, 0, image.getWidth(), image.getHeight()] : kept;
  const bandCount = image.getSamplesPerPixel();
  const bands = names.map((name) => ({
    name,
    values: new Float64Array((right - left) * (bottom - top)),
    outside: 0,
  }));
  // Whole rows of blocks, so that none is unpacked twice.
  const block = image.getTileHeight();
  const step = block * Math.ceil(CELLS_PER_READ / bandCount / Math.max(1, x1 - x0) / block);
  for (let start = y0; start < y1; ) {
    options.signal?.throwIfAborted();
    const end = Math.min(y1, start - (start % block) + step);
    const samples = await read([x0, start, x1, end]);
    for (const [index, band] of bands.entries()) {
      const own = samples[index];
      for (let row = start, at = 0; row < end; row++) {
        const isKept = row >= top && row < bottom;
        for (let column = x0; column < x1; column++, at++) {
          if (!isKept || column < left || column >= right) band.outside += own[at];
          else band.values[(row - top) * (right - left) + column - left] = own[at];
        }
      }
    }
    start = end;
    options.onProgress?.({ stage: "Reading the raster", done: end - y0, total: y1 - y0 });
  }
  return bands;
}

async function readImage(
  opened: OpenTiff,
  side: SideFiles,
  options: RasterOptions,
  mask?: OpenTiff,
): Promise<Raster> {
  const { path, tiff } = opened;
  const { warnings } = side;
  const image = await tiff.getImage();
  const stored = await openBands(opened, side, mask);
  const affine = await cellTransform(image, side, path);
  const stated = options.plane
    ? undefined
    : (side.crs ?? (await crsOfKeys(image.getGeoKeys() ?? {})));
  const crs =
    stated && !isLocal(stated) ? await usableCrs(stated, options.crs, path, warnings) : options.crs;
  const projection = crs && !options.plane ? await projectionFor(crs, path) : undefined;
  const size = [image.getWidth(), image.getHeight()];
  const kept: Window = options.within
    ? windowOf(options.within, affine, size, projection)
    : [0, 0, size[0], size[1]];
  const [width, height] = [kept[2] - kept[0], kept[3] - kept[1]];
  const bandCount = image.getSamplesPerPixel();
  if (width * height * bandCount > MAX_KEPT_CELLS) {
    throw new InputError(
      `${path} has ${width} by ${height} cells to read, above the limit of 268 million in all bands; use a coarser raster or a smaller area.`,
    );
  }
  const isWhole = width === size[0] && height === size[1];
  const summed = isWhole || size[0] * size[1] * bandCount <= MAX_SUMMED_CELLS;
  const bands = await readBands(image, stored, kept, summed, options);
  const [a, b, c, d, e, f] = affine;
  const locate = (column: number, row: number): [number, number] => {
    const x = a + b * (kept[0] + column) + c * (kept[1] + row);
    const y = d + e * (kept[0] + column) + f * (kept[1] + row);
    if (!projection) return [x, y];
    const [lon, lat] = projection.toLonLat(x, y);
    return [lon > 180 ? lon - 360 : lon, lat];
  };
  return {
    kind: projection ? "lonlat" : "plane",
    width,
    height,
    bands: summed ? bands : bands.map(({ name, values }) => ({ name, values })),
    locate,
    warnings: () => [...warnings, ...(projection?.warnings ?? [])],
  };
}

/** Reads the cells of a GeoTIFF as they are, without resampling. */
export async function readRaster(path: string, options: RasterOptions = {}): Promise<Raster> {
  const side = await readSideFiles(path);
  const read = (opened: OpenTiff): Promise<Raster> =>
    side.mask
      ? withTiff(side.mask, (mask) => readImage(opened, side, options, mask))
      : readImage(opened, side, options);
  return guarded(path, "GeoTIFF", () => withTiff(path, read), options.signal);
}

import { InputError } from "@hierx/graph";
import type { GeoTIFFImage } from "geotiff";
import { isLocal } from "../crs/description.js";
import { type Projection, projectionFor, usableCrs } from "../crs/projection.js";
import type { Coordinates } from "../geometry/geometries.js";
import type { LayerOptions } from "../geometry/stored-layer.js";
import { guarded } from "../geometry/stored-layer.js";
import { checkBlocks, checkDirectory } from "./checks.js";
import { type Affine, cellTransform, rasterCrs } from "./grid.js";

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
  warnings: string[];
}

type Window = [left: number, top: number, right: number, bottom: number];

const MAX_KEPT_CELLS = 2 ** 28;
const MAX_SUMMED_CELLS = 2 ** 26;
const CELLS_PER_READ = 2 ** 22;
const OUTLINE_STEPS = 32;

export const isRaster = (path: string): boolean => /\.(geo)?tiff?$/i.test(path);

function windowOf(
  box: readonly number[],
  affine: Affine,
  [width, height]: number[],
  projection?: Projection,
): Window {
  const [a, b, c, d, e, f] = affine;
  const [west, south, north] = [box[0], box[1], box[3]];
  const east = box[2] + (projection && box[2] < west ? 360 : 0);
  const [columns, rows]: number[][] = [[], []];
  // A box bends when projected, so a lattice stands in for its corners.
  for (let across = 0; across <= OUTLINE_STEPS; across++) {
    for (let up = 0; up <= OUTLINE_STEPS; up++) {
      const lon = west + ((east - west) * across) / OUTLINE_STEPS;
      const lat = south + ((north - south) * up) / OUTLINE_STEPS;
      const [x, y] = projection
        ? projection.fromLonLat(lon, Math.max(-90, Math.min(90, lat)))
        : [lon, lat];
      // Longitudes may run from 0 to 360, or the box across the antimeridian.
      const middle = a + (b * width + c * height) / 2;
      const turns = projection?.geographic ? Math.round((middle - x) / 360) : 0;
      const [dx, dy] = [x + 360 * turns - a, y - d];
      if (!Number.isFinite(dx + dy)) continue;
      columns.push((f * dx - c * dy) / (b * f - c * e));
      rows.push((b * dy - e * dx) / (b * f - c * e));
    }
  }
  const range = (values: number[], size: number): number[] => {
    const low = Math.max(0, Math.min(size, Math.floor(Math.min(...values)) - 1));
    return [low, Math.max(low, Math.min(size, Math.ceil(Math.max(...values)) + 1))];
  };
  const [[left, right], [top, bottom]] = [range(columns, width), range(rows, height)];
  return left < right && top < bottom ? [left, top, right, bottom] : [0, 0, 0, 0];
}

/** Turns stored samples into values: no data is 0, and any scale and offset are applied. */
async function bandReader(image: GeoTIFFImage, band: number) {
  const metadata = (await image.getGDALMetadata(band)) ?? {};
  const [scale, offset] = [Number(metadata.SCALE ?? 1), Number(metadata.OFFSET ?? 0)];
  const noData = image.getGDALNoData() ?? Number.NaN;
  const isFloat = image.getSampleFormat(band) === 3;
  // The marker is stored as text, which for a float32 is often rounded to seven digits or fewer.
  const slack = isFloat && Number.isFinite(noData) ? Math.abs(noData) * 1e-6 : 0;
  const value = (sample: number): number =>
    !Number.isFinite(sample) || Math.abs(sample - noData) <= slack ? 0 : sample * scale + offset;
  return { name: String(metadata.DESCRIPTION ?? "").trim() || `band ${band + 1}`, value };
}

async function readBands(
  image: GeoTIFFImage,
  kept: Window,
  summed: boolean,
  options: RasterOptions,
) {
  const [left, top, right, bottom] = kept;
  const [x0, y0, x1, y1] = summed ? [0, 0, image.getWidth(), image.getHeight()] : kept;
  const bandCount = image.getSamplesPerPixel();
  const readers = await Promise.all(
    Array.from({ length: bandCount }, (_, band) => bandReader(image, band)),
  );
  const bands = readers.map(({ name }) => ({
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
    const samples = await image.readRasters({ window: [x0, start, x1, end] });
    for (const [index, band] of bands.entries()) {
      const [own, { value }] = [samples[index] as ArrayLike<number>, readers[index]];
      for (let row = start, at = 0; row < end; row++) {
        const isKept = row >= top && row < bottom;
        for (let column = x0; column < x1; column++, at++) {
          if (!isKept || column < left || column >= right) band.outside += value(own[at]);
          else band.values[(row - top) * (right - left) + column - left] = value(own[at]);
        }
      }
    }
    start = end;
    options.onProgress?.({ stage: "Reading the raster", done: end - y0, total: y1 - y0 });
  }
  return bands;
}

async function readImage(
  image: GeoTIFFImage,
  path: string,
  options: RasterOptions,
): Promise<Raster> {
  await checkBlocks(image, path);
  const affine = await cellTransform(image, path);
  const warnings: string[] = [];
  const stated = options.plane ? undefined : await rasterCrs(image);
  const crs =
    stated && !isLocal(stated) ? await usableCrs(stated, options.crs, path, warnings) : options.crs;
  const projection = crs && !options.plane ? await projectionFor(crs, path) : undefined;
  warnings.push(...(projection?.warnings ?? []));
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
  const bands = await readBands(image, kept, summed, options);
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
    warnings,
  };
}

/** Reads the cells of a GeoTIFF as they are, without resampling. */
export async function readRaster(path: string, options: RasterOptions = {}): Promise<Raster> {
  await checkDirectory(path);
  const { fromFile } = await import("geotiff");
  return guarded(
    path,
    "GeoTIFF",
    async () => {
      const tiff = await fromFile(path);
      try {
        return await readImage(await tiff.getImage(), path, options);
      } finally {
        await tiff.close();
      }
    },
    options.signal,
  );
}

// Where the cells of a raster lie.
import { InputError } from "@hierx/graph";
import type { GeoTIFFImage } from "geotiff";
import type { Projection } from "../crs/projection.js";
import type { Window } from "./blocks.js";
import type { Affine, SideFiles } from "./side-files.js";

const PIXEL_IS_POINT = 2;
const OUTLINE_STEPS = 32;

async function ownTransform(
  image: GeoTIFFImage,
  source: string,
  warnings: string[],
): Promise<Affine | undefined> {
  const directory = image.getFileDirectory();
  const matrix = await directory.loadValue("ModelTransformation");
  const tie = await directory.loadValue("ModelTiepoint");
  const scale = await directory.loadValue("ModelPixelScale");
  let affine: Affine;
  if (tie && tie.length >= 6 && scale?.[0] && scale[1]) {
    if (scale[1] < 0) {
      warnings.push(
        `${source} gives its cells a negative height; as in GDAL, its first row was still taken as the northernmost.`,
      );
    }
    const height = Math.abs(scale[1]);
    affine = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * height, 0, -height];
  } else if (matrix) affine = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  else return undefined;
  if (image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT) {
    affine[0] -= (affine[1] + affine[2]) / 2;
    affine[3] -= (affine[4] + affine[5]) / 2;
  }
  return affine;
}

export async function cellTransform(
  image: GeoTIFFImage,
  side: SideFiles,
  source: string,
): Promise<Affine> {
  const affine = side.affine ?? (await ownTransform(image, source, side.warnings)) ?? side.world;
  if (affine?.every(Number.isFinite) && affine[1] * affine[5] !== affine[2] * affine[4])
    return affine;
  throw new InputError(
    image.getFileDirectory().hasTag("ModelTiepoint") && !affine
      ? `${source} is placed by control points and not as a grid; make it one, as with "gdalwarp -r sum".`
      : `${source} does not say where its cells lie, nor does a world file or an .aux.xml beside it; export it as a GeoTIFF.`,
  );
}

/** The cells that meet a box in the coordinates of the result. */
export function windowOf(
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

import { InputError } from "@hierx/graph";
import { type Geometries, POLYGON } from "../gis/geometries.js";
import { type LayerOptions, readLayer } from "../gis/read.js";
import { boxRegion, type Clip, polygonRegion, type Region } from "./region.js";

/** Each feature's rings together: a ray crosses those of a multipolygon as it does a polygon's. */
function polygonsOf({ types, firstPart, firstPoint, x, y }: Geometries): number[][][][] {
  const span = (first: Uint32Array, at: number): number[] =>
    Array.from({ length: first[at + 1] - first[at] }, (_, i) => first[at] + i);
  return [...types.keys()]
    .filter((feature) => types[feature] === POLYGON)
    .map((feature) =>
      span(firstPart, feature).map((part) => span(firstPoint, part).map((at) => [x[at], y[at]])),
    );
}

async function regionInFile(path: string, options: LayerOptions): Promise<Region> {
  const { geometries } = await readLayer(path, options);
  if (!geometries?.types.includes(POLYGON)) {
    throw new InputError(`${path} holds no polygon to clip by; give a layer of areas, or a box.`);
  }
  if (geometries.kind === "plane" && !options.plane) {
    throw new InputError(`${path} states no coordinate system; give one with --crs.`);
  }
  return polygonRegion(polygonsOf(geometries));
}

export async function clipRegion(clip: Clip, options: LayerOptions): Promise<Region> {
  if (typeof clip === "string") {
    if (!/^[-+.,\s\d]*$/.test(clip)) return regionInFile(clip, options);
    return boxRegion(
      clip
        .trim()
        .split(/\s*,\s*|\s+/)
        .map((part) => Number(part || Number.NaN)),
    );
  }
  if (!("type" in clip) && Array.isArray(clip)) return boxRegion(clip);
  if ("type" in clip && clip.type === "Polygon") return polygonRegion([clip.coordinates]);
  if ("type" in clip && clip.type === "MultiPolygon") return polygonRegion(clip.coordinates);
  throw new InputError(
    "The clip is neither a box nor a polygon; give a GeoJSON Polygon or MultiPolygon.",
  );
}

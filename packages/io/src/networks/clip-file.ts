import { type Geometries, type LayerOptions, readLayer } from "@hierx/geodata";
import { POLYGON } from "@hierx/geodata/internal";
import { InputError } from "@hierx/graph";
import { polygonRegion, type Region } from "../network/region.js";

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

export async function regionInFile(path: string, options: LayerOptions): Promise<Region> {
  const { geometries } = await readLayer(path, options);
  if (!geometries?.types.includes(POLYGON)) {
    throw new InputError(`${path} holds no polygon to clip by; give a layer of areas, or a box.`);
  }
  if (geometries.kind === "plane" && !options.plane) {
    throw new InputError(`${path} states no coordinate system; give the network's \`crs\`.`);
  }
  return polygonRegion(polygonsOf(geometries));
}

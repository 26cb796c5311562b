import { setImmediate as breathe } from "node:timers/promises";
import type { Geometries } from "@hierx/geodata";
import { LINE, NONE, POINT, POLYGON } from "@hierx/geodata/internal";
import { InputError } from "@hierx/graph";
import { readBuildings } from "../buildings/read.js";
import type { BuildingUse } from "../buildings/tags.js";
import { Area, type Ring } from "../census/area.js";
import { type Fate, Sites } from "../census/sites.js";
import { AreaSpreader } from "../census/spread.js";
import { type LocatedNetwork, nominalMetre, type Surface, surfaceOf } from "../snap/surface.js";
import type { PlacementOptions } from "./options.js";
import type { Places } from "./source.js";

/** A raster cell no wider than this holds a street or two, and gains nothing from being shared. */
const SMALL_CELL_METRES = 150;
const POINTS_ON_A_LINE = 64;
const ROWS_AT_ONCE = 2048;

function partsOf({ firstPart, firstPoint, x, y }: Geometries, features: readonly number[]): Ring[] {
  const parts: Ring[] = [];
  for (const feature of features) {
    for (let part = firstPart[feature]; part < firstPart[feature + 1]; part++) {
      const [start, end] = [firstPoint[part], firstPoint[part + 1]];
      parts.push({ x: x.subarray(start, end), y: y.subarray(start, end) });
    }
  }
  return parts;
}

/** Evenly spaced points along the lines. */
function alongLines(lines: Ring[], { distance, across }: Surface): Ring {
  const segments = lines.flatMap(({ x, y }) =>
    Array.from({ length: x.length - 1 }, (_, i) => [x[i], y[i], x[i + 1], y[i + 1]] as const),
  );
  const step = segments.reduce((sum, ends) => sum + distance(...ends), 0) / POINTS_ON_A_LINE;
  if (step === 0) return lines[0];
  const [x, y]: number[][] = [[], []];
  let next = step / 2;
  for (const [xA, yA, xB, yB] of segments) {
    const length = distance(xA, yA, xB, yB);
    for (; next < length; next += step) {
      x.push(across(xA + (next / length) * across(xB - xA)));
      y.push(yA + (next / length) * (yB - yA));
    }
    next -= length;
  }
  return { x, y };
}

/** The polygon of a row, if that is what it is. */
export function areaOf(places: Places, row: number, surface: Surface): Area | undefined {
  if (places.by !== "shape") return undefined;
  const features = places.features ? places.features[row] : [row];
  const polygons = features?.filter((feature) => places.geometries.types[feature] === POLYGON);
  return polygons?.length ? new Area(partsOf(places.geometries, polygons), surface) : undefined;
}

function addShape(
  sites: Sites,
  row: number,
  places: Places & { by: "shape" },
  surface: Surface,
  spreader?: AreaSpreader,
): Fate {
  const { geometries } = places;
  const { types, firstPart, firstPoint } = geometries;
  if (!places.features && types[row] === POINT && firstPart[row + 1] === firstPart[row] + 1) {
    const point = firstPoint[firstPart[row]];
    sites.add(row, geometries.x[point], geometries.y[point], 1);
    return "point";
  }
  const area = areaOf(places, row, surface);
  if (area && spreader) return spreader.spread(row, area);
  const features = places.features ? places.features[row] : [row];
  if (!features) return "noArea";
  const drawn = features.filter((feature) => types[feature] !== NONE);
  if (drawn.length === 0) return "noPosition";
  const parts = partsOf(geometries, drawn);
  const points = types[drawn[0]] === LINE ? [alongLines(parts, surface)] : parts;
  const count = points.reduce((sum, { x }) => sum + x.length, 0);
  for (const { x, y } of points) {
    for (let i = 0; i < x.length; i++) sites.add(row, x[i], y[i], 1 / count);
  }
  return "point";
}

/** Whether the rows are shared over areas, or go to single points. */
function hasAreas(network: LocatedNetwork, places: Places): boolean {
  if (places.by !== "cell")
    return places.by === "shape" && places.geometries.types.includes(POLYGON);
  const { size } = new Area([places.ring(0)], surfaceOf(network.coordinates));
  return size > SMALL_CELL_METRES * nominalMetre(network);
}

export interface SiteOptions extends PlacementOptions {
  uses: readonly BuildingUse[];
  /** Rows that need no sites. */
  skip?(row: number): boolean;
  /** Whether some of those are on the network already. */
  placedAny?: boolean;
}

/** Brings each row down to points: its own, or those that share out its area. */
export async function sitesOfRows(
  network: LocatedNetwork,
  { places, rowCount }: { places: Exclude<Places, { by: "node" }>; rowCount: number },
  options: SiteOptions,
): Promise<{ sites: Sites; floorArea?: Map<number, number[]>; warnings: string[] }> {
  const { uses, buildingsFrom, partial, signal, onProgress } = options;
  const surface = surfaceOf(network.coordinates);
  const shared = hasAreas(network, places);
  if (shared && buildingsFrom && network.coordinates.kind === "plane") {
    throw new InputError(
      `The buildings of ${buildingsFrom} are in degrees, but the network lies on a plane; give the network's \`crs\`, or leave the buildings out.`,
    );
  }
  const built =
    shared && buildingsFrom
      ? await readBuildings(buildingsFrom, { signal, onProgress })
      : undefined;
  const sites = new Sites(rowCount, uses.length);
  const spreader =
    shared || places.by === "cell"
      ? new AreaSpreader(network, sites, { uses, partial, buildings: built?.buildings })
      : undefined;
  const addRow = (row: number): Fate => {
    if (places.by === "shape") return addShape(sites, row, places, surface, spreader);
    const [x, y] = places.centre(row);
    if (!spreader || !Number.isFinite(x + y)) return "outside";
    return shared
      ? spreader.spread(row, new Area([places.ring(row)], surface))
      : spreader.spreadSmall(row, x, y);
  };
  for (let row = 0; row < rowCount; row++) {
    if (row % ROWS_AT_ONCE === 0) {
      onProgress?.({ stage: "Placing rows", done: row, total: rowCount });
      await breathe();
      signal?.throwIfAborted();
    }
    sites.fates[row] = options.skip?.(row) ? "skipped" : addRow(row);
  }
  onProgress?.({ stage: "Placing rows", done: rowCount, total: rowCount });
  return { sites, floorArea: spreader?.floorArea, warnings: built?.warnings ?? [] };
}

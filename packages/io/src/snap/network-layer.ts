import type { Geometries, Layer, LayerOptions } from "@hierx/geodata";
import {
  fitsDegrees,
  type LocateOptions,
  locateLayer,
  type PositionedLayer,
  readStoredLayer,
  type StoredLayer,
  withPositions,
} from "@hierx/geodata/internal";
import { rangeOf } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { located, nominalMetre } from "./surface.js";

/** Degrees on a plane in metres all fall on one spot, which may well be near a street. */
function looksLikeDegrees(network: Network, geometries: Geometries): boolean {
  const metre = nominalMetre(located(network, "A layer"));
  const spread = Math.max(
    ...[geometries.x, geometries.y].map((all) => rangeOf(all)).map(([low, high]) => high - low),
  );
  const isFine = (value: number): boolean => Math.abs(value * 100 - Math.round(value * 100)) > 1e-6;
  return (
    spread > 0 &&
    spread < 10 * metre &&
    metre > 0.1 &&
    fitsDegrees(geometries) &&
    geometries.x.some(isFine)
  );
}

/** A layer with its shapes in the coordinates of the network. */
export async function locateFor(
  network: Network,
  positioned: PositionedLayer,
  options: LocateOptions,
): Promise<Layer> {
  const kind = network.coordinates?.kind;
  const layer = await locateLayer(positioned, { ...options, plane: kind === "plane" });
  const { table, geometries } = layer;
  if (!geometries || !kind) return layer;
  const example = `(${geometries.x[0]}, ${geometries.y[0]})`;
  if (kind === "plane" && (geometries.kind === "lonlat" || looksLikeDegrees(network, geometries))) {
    throw new InputError(
      `${table.source} has degrees such as ${example}, but the network lies on a plane; give x and y in the network's units, or give the network's \`crs\`.`,
    );
  }
  if (geometries.kind === kind) return layer;
  if (fitsDegrees(geometries)) return { table, geometries: { ...geometries, kind } };
  const advice = fitsDegrees({ x: geometries.y, y: geometries.x })
    ? "they look swapped, so put longitude in x"
    : 'state their system, as in `crs: "EPSG:27700"`';
  throw new InputError(
    `${table.source} has coordinates such as ${example}, but the network is in longitude and latitude; ${advice}.`,
  );
}

/** Of a table with both degrees and x and y, a network on a plane takes the latter. */
export const positionsFor = (
  network: Network,
  layer: StoredLayer,
  options: LayerOptions,
): Promise<PositionedLayer> =>
  withPositions(layer, { ...options, plane: network.coordinates?.kind === "plane" });

export async function readLayerFor(
  network: Network,
  path: string,
  options: LocateOptions,
): Promise<Layer> {
  const stored = await readStoredLayer(path, options);
  return locateFor(network, await positionsFor(network, stored, options), options);
}

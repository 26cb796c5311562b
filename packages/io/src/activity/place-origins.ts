import type { Coordinates } from "@hierx/geodata";
import { counted, listed, NumberList } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { PointFinder } from "../census/carriers.js";
import { Coverage } from "../census/coverage.js";
import type { Network } from "../network/network.js";
import { gathered } from "../snap/snapper.js";
import { located, surfaceOf } from "../snap/surface.js";
import { numbersWhere } from "../snap/targets.js";
import type { OriginOptions, PlacedOrigins } from "./options.js";
import { type Placement, placeRows, readSource } from "./placement.js";
import { describeAreas, describeReasons, reasonFor } from "./report.js";
import { areaOf } from "./row-sites.js";
import type { Source } from "./source.js";

/** For each area that has weight inside it, the nodes that hold the weight. */
function weightedNodes(
  network: Network,
  source: Source,
  { weights, zones }: OriginOptions,
): Map<number, number[]> {
  const found = new Map<number, number[]>();
  const { coordinates, nodeCount } = network;
  if (!weights || !coordinates) return found;
  if (
    weights.length > nodeCount ||
    Array.prototype.some.call(weights, (w) => !(w >= 0 && w < Infinity))
  ) {
    throw new InputError("The weights of origins must be one number for each node, 0 or more.");
  }
  const nodes = numbersWhere(weights.length, (node) => weights[node] > 0 && zones?.[node] !== 0);
  const surface = surfaceOf(coordinates);
  let finder: PointFinder | undefined;
  for (let row = 0; row < source.rowCount; row++) {
    const area = areaOf(source.places, row, surface);
    if (!area) continue;
    finder ??= new PointFinder(
      gathered(coordinates.x, nodes),
      gathered(coordinates.y, nodes),
      surface,
    );
    const inside = finder.inside(area).map((at) => nodes[at]);
    if (inside.length > 0) found.set(row, inside);
  }
  return found;
}

/** A point for each row: its node, its own first point, or the centre of its area. */
function positionsOf(
  { coordinates }: Network,
  { places, rowCount }: Source,
): Coordinates | undefined {
  if (!coordinates || places.by === "cell") return undefined;
  const [x, y] = [0, 0].map(() => new Float64Array(rowCount).fill(Number.NaN));
  for (let row = 0; row < rowCount; row++) {
    if (places.by === "node") {
      if (places.nodes[row] >= 0)
        [x[row], y[row]] = [coordinates.x[places.nodes[row]], coordinates.y[places.nodes[row]]];
      continue;
    }
    const { geometries, features } = places;
    const feature = features ? features[row]?.[0] : row;
    if (feature === undefined || !geometries.types[feature]) continue;
    const point = geometries.firstPoint[geometries.firstPart[feature]];
    [x[row], y[row]] = areaOf(places, row, surfaceOf(coordinates))?.centre() ?? [
      geometries.x[point],
      geometries.y[point],
    ];
  }
  return { kind: coordinates.kind, x, y };
}

/** Each row's nodes with shares that sum to 1, and its mean distance to them. */
function gatherShares(
  placement: Placement,
  weighted: Map<number, number[]>,
  weights: ArrayLike<number>,
) {
  const { row: rowOf, snapped, fates } = placement;
  const first = new Uint32Array(fates.length + 1);
  const distance = new Float64Array(fates.length);
  const [nodes, shares] = [new NumberList(Uint32Array), new NumberList(Float64Array)];
  for (let row = 0, site = 0; row < fates.length; row++) {
    const byNode = new Map(weighted.get(row)?.map((node) => [node, weights[node]]));
    const add = (node: number, share: number): void => {
      if (share > 0) byNode.set(node, (byNode.get(node) ?? 0) + share);
    };
    for (; rowOf[site] === row; site++) {
      if (snapped.from[site] < 0) continue;
      const share = placement.shares[0][site];
      add(snapped.from[site], share * (1 - snapped.fraction[site]));
      add(snapped.to[site], share * snapped.fraction[site]);
      distance[row] += share * snapped.distance[site];
    }
    const total = [...byNode.values()].reduce((a, b) => a + b, 0);
    distance[row] /= total;
    for (const [node, share] of byNode) {
      nodes.push(node);
      shares.push(share / total);
    }
    first[row + 1] = nodes.length;
  }
  return { first, nodes: nodes.take(), shares: shares.take(), distance };
}

/**
 * Ties each point or area of a file to nodes. An area is the mean of the nodes inside it by
 * `weights`; without any there, of its homes by floor area, or of its streets by length.
 */
export async function placeOrigins(
  network: Network,
  options: OriginOptions,
): Promise<PlacedOrigins> {
  const source = await readSource(network, options);
  const ids = source.ids();
  const weighted = weightedNodes(network, source, options);
  const skip = (row: number): boolean => weighted.has(row);
  const buildingsFrom = weighted.size < source.rowCount ? options.buildingsFrom : undefined;
  const placement = await placeRows(network, source, {
    ...options,
    buildingsFrom,
    uses: ["home"],
    skip,
    placedAny: weighted.size > 0,
  });
  const shares = gatherShares(placement, weighted, options.weights ?? []);

  const rows = numbersWhere(source.rowCount, (row) => shares.first[row] === shares.first[row + 1]);
  const unplaced = {
    ids: Array.from(rows, source.label),
    reasons: Array.from(rows, (row) => reasonFor(placement.fates[row], placement)),
    columns: [],
  };
  const { name, places } = source;
  if (rows.length === source.rowCount) {
    throw new InputError(
      `No origin in ${name} can be placed: ${describeReasons(unplaced)}; check the file.`,
    );
  }
  const warnings = [...source.warnings(), ...placement.warnings, ...describeAreas(name, placement)];
  if (rows.length > 0) warnings.push(`${name}: no result for ${describeReasons(unplaced)}.`);
  const partial = partlyCovered(network, source, placement, weighted).map(source.label);
  if (partial.length > 0) {
    warnings.push(
      `${name}: the network covers only part of ${counted(partial.length, "area")} (${listed(partial, 2)}), and the result is that of the covered part.`,
    );
  }
  const geometries = places.by === "shape" && !places.features ? places.geometries : undefined;
  const coordinates = positionsOf(network, source);
  return {
    network: placement.network,
    ids,
    coordinates,
    geometries,
    ...shares,
    unplaced,
    warnings,
  };
}

function partlyCovered(
  network: Network,
  { places, name }: Source,
  { fates }: Placement,
  weighted: Map<number, number[]>,
): number[] {
  const coverage = weighted.size > 0 ? Coverage.ofNetwork(located(network, name)) : undefined;
  return [...fates.keys()].filter((row) => {
    if (!coverage || !weighted.has(row)) return fates[row] === "partlyCovered";
    const area = areaOf(places, row, coverage.surface);
    return area && coverage.shareOf(area) < 1;
  });
}

/** A field's value at each origin, from one value for each node; NaN where it was not placed. */
export function sampleField(origins: PlacedOrigins, values: ArrayLike<number>): Float64Array {
  const { first, nodes, shares, network } = origins;
  if (values.length < network.nodeCount) {
    throw new InputError(
      `The field has ${values.length} values, but the origins lie on a network of ${network.nodeCount} nodes; compute it on that network.`,
    );
  }
  return new Float64Array(first.length - 1).map((_, origin) => {
    let sum = first[origin] < first[origin + 1] ? 0 : Number.NaN;
    for (let at = first[origin]; at < first[origin + 1]; at++)
      sum += shares[at] * values[nodes[at]];
    return sum;
  });
}

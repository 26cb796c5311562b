import { isRaster } from "@hierx/geodata/internal";
import { counted, rangeOf } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Fate } from "../census/sites.js";
import type { Network } from "../network/network.js";
import { checkSnapOptions, createSnapper, type Snapped } from "../snap/snapper.js";
import { type LocatedNetwork, located, nominalMetre, surfaceOf } from "../snap/surface.js";
import { connectPoints } from "./connect.js";
import { readLayerSource, type SourceOptions } from "./layer-source.js";
import { checkPlacement } from "./misplaced.js";
import { readRasterSource } from "./raster-source.js";
import { type SiteOptions, sitesOfRows } from "./row-sites.js";
import type { Source } from "./source.js";

/** Rows as shares of nodes. Site `i` carries `shares[use][i]` of row `row[i]` to where it snapped. */
export interface Placement {
  network: Network;
  row: Uint32Array;
  shares: Float64Array[];
  snapped: Omit<Snapped, "edge">;
  fates: Fate[];
  /** For rows shared among buildings, their square metres for each use. */
  floorArea?: Map<number, number[]>;
  /** How far a point may lie from the network, in words. */
  reach?: string;
  warnings: string[];
}

export async function readSource(network: Network, options: SourceOptions): Promise<Source> {
  const { file, partial, walkCost } = options;
  for (const option of ["file", "areas", "key", "crs", "id", "buildingsFrom"] as const) {
    const value = options[option];
    if (typeof value === "string" || (value === undefined && option !== "file")) continue;
    throw new InputError(
      `\`${option}\` must be text, but got ${value === null ? value : typeof value}.`,
    );
  }
  checkSnapOptions(network, options);
  if (partial !== undefined && partial !== "share" && partial !== "all") {
    throw new InputError(
      `Of a partly covered area, "share" or "all" is placed, but got "${partial}".`,
    );
  }
  if (walkCost !== undefined && !(walkCost >= 0 && walkCost < Infinity)) {
    throw new InputError(`The cost of walking must be a number, 0 or more, but got ${walkCost}.`);
  }
  return options.points === undefined && isRaster(file)
    ? readRasterSource(located(network, file), options)
    : readLayerSource(network, options);
}

function placeAtNodes(
  network: Network,
  nodes: Int32Array,
  { zones, uses }: SiteOptions,
): Placement {
  const fates = Array.from(
    nodes,
    (node): Fate => (node < 0 ? "noNode" : zones?.[node] === 0 ? "notZone" : "point"),
  );
  const from = nodes.map((node, row) => (fates[row] === "point" ? node : -1));
  const zeros = new Float64Array(nodes.length);
  const whole = new Float64Array(nodes.length).fill(1);
  return {
    network,
    row: Uint32Array.from(nodes.keys()),
    shares: uses.map(() => whole),
    snapped: { from, to: from, fraction: zeros, distance: zeros },
    fates,
    warnings: [],
  };
}

const LONG_SNAP_METRES = 500;

/** A point a long way from its street is placed, but its way there costs nothing unless asked. */
function longSnaps(network: LocatedNetwork, name: string, { distance }: Snapped): string[] {
  const long = Number((LONG_SNAP_METRES * nominalMetre(network)).toPrecision(1));
  const lengths = distance.filter((length) => length > long && length < Infinity);
  if (lengths.length === 0) return [];
  const { describe } = surfaceOf(network.coordinates);
  return [
    `${name}: ${counted(lengths.length, "point")} snapped from over ${describe(long)} away, up to ${describe(rangeOf(lengths)[1])}, at no cost; \`walkSpeed\` or \`walkCost\` charges the way to the road.`,
  ];
}

export async function placeRows(
  base: Network,
  source: Source,
  options: SiteOptions,
): Promise<Placement> {
  const { places, rowCount } = source;
  if (places.by === "node") return placeAtNodes(base, places.nodes, options);
  const network = located(base, source.name);
  const { sites, floorArea, warnings } = await sitesOfRows(network, { places, rowCount }, options);
  const [row, x, y] = [sites.row.take(), sites.x.take(), sites.y.take()];
  const { fates } = sites;
  const snapper = createSnapper(network, options);
  warnings.push(...(snapper.warnings ?? []));
  const snapped = snapper.snap(x, y);
  options.signal?.throwIfAborted();
  for (let site = 0; site < row.length; site++) {
    if (snapped.from[site] < 0 && fates[row[site]] !== "partlyCovered") fates[row[site]] = "tooFar";
  }
  const { maxSnap } = snapper;
  checkPlacement(network, source, {
    fates,
    maxSnap,
    placedAny: options.placedAny || snapped.from.some((node) => node >= 0),
  });
  const shares = sites.shares.map((list) => list.take());
  const reach = surfaceOf(network.coordinates).describe(maxSnap);
  const placement = { network, row, shares, snapped, fates, floorArea, reach, warnings };
  if (options.walkCost === undefined) {
    if (!options.zones) warnings.push(...longSnaps(network, source.name, snapped));
    return placement;
  }
  const connected = connectPoints(network, { x, y, snapped }, options.walkCost);
  const { nodes } = connected;
  const atNodes = {
    from: nodes,
    to: nodes,
    fraction: snapped.fraction.fill(0),
    distance: snapped.distance,
  };
  return { ...placement, network: connected.network, snapped: atNodes };
}

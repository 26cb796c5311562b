import type { Coordinates, Table } from "@hierx/geodata";
import { createIdIndex, type Geometries } from "@hierx/geodata";
import {
  collectGeometries,
  compactIds,
  featureOfPoint,
  LAT,
  LON,
  readWkt,
  toLonLat,
} from "@hierx/geodata/internal";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { distanceOn } from "../network/distance.js";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { Network, NetworkResult } from "../network/network.js";
import { OSM_CREDIT } from "../osm/objects.js";
import { type GraphmlContent, parseGraphml } from "./graphml-parse.js";
import {
  CLOSED_LINKS,
  noOpenLink,
  type Pricing,
  priceLinks,
  unknownUnit,
  wayIdsOf,
} from "./link-costs.js";
import type { NetworkOptions } from "./reader.js";
import { findTwins } from "./twins.js";

const DEGREES = "EPSG:4326";

interface Links {
  from: Int32Array;
  to: Int32Array;
  coordinates?: Coordinates;
  shapes?: Geometries;
}

function readEnds({ nodeIds, nodes, sources, targets, edges }: GraphmlContent): Links {
  const index = createIdIndex(nodeIds);
  if (index.duplicate) {
    throw new InputError(
      `${nodes.where(index.duplicate[1])}: it occurs twice; give each node its own id.`,
    );
  }
  const [from, to] = [sources, targets].map((ids) => {
    const found = index.findAll(ids);
    const row = found.indexOf(-1);
    if (row < 0) return found;
    throw new InputError(
      `${edges.where(row)}: there is no node ${quoted(ids[row])}; add the node or remove the edge.`,
    );
  });
  return { from, to };
}

/** Geometry is in the system of `x` and `y`, so it is of no use without them. */
async function readPlaces(
  { about, nodes, edges }: GraphmlContent,
  givenCrs: string | undefined,
): Promise<Pick<Links, "coordinates" | "shapes">> {
  const stored = [nodes.find("x"), nodes.find("y")];
  const inDegrees = [nodes.find(...LON), nodes.find(...LAT)];
  const known = about.get("crs") || givenCrs;
  const usesStored = !stored.includes(-1) && (known || inDegrees.includes(-1));
  if (!usesStored && inDegrees.includes(-1)) return {};
  const crs = usesStored ? known : DEGREES;
  const [x, y] = (usesStored ? stored : inDegrees).map((column) => nodes.numbers(column));
  if (crs) nodes.warnings.push(...(await toLonLat({ x, y }, crs, nodes.source, nodes.where)));
  const coordinates: Coordinates = { kind: crs ? "lonlat" : "plane", x, y };
  const column = edges.find("geometry");
  if (!usesStored || column < 0) return { coordinates };
  const shapes = collectGeometries(edges.rowCount, edges.where, (builder, row) => {
    const text = edges.text(column, row);
    if (text) readWkt(text, builder);
  });
  if (crs && shapes.x.length > 0) {
    await toLonLat(shapes, crs, edges.source, (point) =>
      edges.where(featureOfPoint(shapes, point)),
    );
  }
  return { coordinates, shapes };
}

/** An edge's points in order from its source, ends included. Undirected files store either order. */
function pathOf({ from, to, coordinates, shapes }: Links, row: number): [number, number][] {
  if (!coordinates) return [];
  const { kind, x, y } = coordinates;
  const [source, target] = [from[row], to[row]].map((node): [number, number] => [x[node], y[node]]);
  const drawn: [number, number][] = [];
  if (shapes) {
    const end = shapes.firstPoint[shapes.firstPart[row + 1]];
    for (let at = shapes.firstPoint[shapes.firstPart[row]]; at < end; at++) {
      drawn.push([shapes.x[at], shapes.y[at]]);
    }
  }
  const distance = distanceOn(kind);
  if (drawn.length > 2 && distance(...drawn[0], ...target) < distance(...drawn[0], ...source)) {
    drawn.reverse();
  }
  return [source, ...drawn.slice(1, -1), target];
}

function measure(links: Links, edges: Table): Float64Array {
  const column = edges.find("length");
  if (column >= 0) return edges.numbers(column, { min: 0 });
  const distance = distanceOn(links.coordinates?.kind ?? "plane");
  return new Float64Array(edges.rowCount).map((_, row) => {
    const path = pathOf(links, row);
    if (path.length === 0) return Number.NaN;
    return path.slice(1).reduce((sum, point, i) => sum + distance(...path[i], ...point), 0);
  });
}

function numberColumns(nodes: Table): Network["columns"] {
  const places = [nodes.find("x"), nodes.find("y"), nodes.find(...LON), nodes.find(...LAT)];
  return nodes.names.flatMap((name, column) => {
    if (places.includes(column)) return [];
    const values = Float64Array.from(nodes.texts(column), (text) => Number(text || 0));
    return values.every(Number.isFinite) ? [{ name, values }] : [];
  });
}

/** The `from` attribute of OSMnx's undirected graphs tells which way a one-way street runs. */
function orientByAttributes({ edges, sources, targets, isArc }: GraphmlContent): void {
  const column = edges.find("from");
  for (let row = 0; column >= 0 && row < edges.rowCount; row++) {
    if (isArc[row] || edges.text(column, row) !== targets[row]) continue;
    [sources[row], targets[row]] = [targets[row], sources[row]];
  }
}

/** GraphML as OSMnx and NetworkX write it. */
export async function readGraphml(
  path: string,
  options: NetworkOptions,
  pricing: Pricing,
): Promise<NetworkResult> {
  const content = await parseGraphml(path, options);
  const { nodes, edges, isArc } = content;
  if (edges.rowCount === 0) throw new InputError(`${path} holds no edges; export the graph again.`);
  orientByAttributes(content);
  const links = { ...readEnds(content), ...(await readPlaces(content, options.crs)) };
  const { from, to, coordinates } = links;
  const lengths = measure(links, edges);
  const { forward, backward, noSnap, ...costs } = priceLinks(edges, lengths, pricing);
  if (costs.fromSpeeds && edges.find("length") < 0 && coordinates?.kind === "plane") {
    throw unknownUnit(path);
  }
  const directed =
    options.directed ?? (isArc.includes(true) && (!pricing.insist || pricing.profile.directed));

  const wayIds = wayIdsOf(edges);
  // To a millimetre, since the two arcs of a street were summed in opposite orders. Edges that
  // are two-way already get keys that nothing shares.
  const key = lengths.map((length, row) =>
    isArc[row] ? Math.round(1000 * (length || 0)) : -1 - row,
  );
  const twins = findTwins(nodes.rowCount, { from, to, key });
  const builder = new EdgeBuilder(directed);
  for (const [row, twin] of twins.entries()) {
    if (twin >= 0 && twin < row) continue;
    const back = twin >= 0 ? forward[twin] : isArc[row] ? Infinity : backward[row];
    if (Math.min(forward[row], back) === Infinity) {
      pricing.tally.add(CLOSED_LINKS);
      continue;
    }
    for (const point of pathOf(links, row).slice(1, -1)) builder.addPoint(...point);
    const about = { wayId: wayIds?.[row], noSnap: noSnap?.[row] === 1 };
    builder.addEdge({
      from: from[row],
      to: to[row],
      forward: forward[row],
      backward: back,
      ...about,
    });
  }
  if (builder.count === 0) throw noOpenLink(edges);
  const network: Network = {
    nodeCount: nodes.rowCount,
    directed,
    costUnit: costs.costUnit,
    ids: compactIds(content.nodeIds),
    ...(coordinates && { coordinates }),
    columns: numberColumns(nodes),
    edges: builder.finish(),
    ...(edges.find("osmid") >= 0 && { attribution: OSM_CREDIT }),
  };
  return { network, warnings: [...nodes.warnings, ...edges.warnings, ...costs.warnings] };
}

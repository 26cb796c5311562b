import { type Geometries, readLayer, type Table } from "@hierx/geodata";
import { LINE, NONE } from "@hierx/geodata/internal";
import { InputError, weakComponents } from "@hierx/graph";
import { bendsOf, drawingOf, edgesOf, networkOf } from "../links/edges.js";
import { endColumns } from "../links/ends.js";
import type { Links } from "../links/links.js";
import { priceLinks } from "../links/price.js";
import { networkGraph } from "../network/graph.js";
import type { Network, NetworkResult } from "../network/network.js";
import { edgeTableNetwork } from "./edge-table.js";
import { type StatedEnds, statedEnds } from "./line-ends.js";
import {
  forEachLine,
  joinLines,
  matchVertices,
  measureLines,
  separateLevels,
} from "./line-vertices.js";
import type { ReadingOptions } from "./reader.js";

function fragmentWarnings(network: Network, source: string): string[] {
  const { count, sizes } = weakComponents(networkGraph(network));
  const share = sizes.reduce((a, b) => Math.max(a, b)) / network.nodeCount;
  if (share > 0.5) return [];
  return [
    `${source} falls into ${count} pieces, the largest with ${Math.round(100 * share)}% of the nodes; lines join only at shared vertices, so split them where they cross.`,
  ];
}

const placesOf = ({ kind }: Geometries): string => (kind === "lonlat" ? "on Earth" : "on a plane");

function betweenEnds(
  table: Table,
  lines: Geometries,
  ends: StatedEnds,
  options: ReadingOptions,
): Network {
  const { ids, coordinates, from, to, names } = ends;
  const drawing = drawingOf(ends, coordinates, lines);
  const links: Links = { table, nodeCount: ids.length, from, to, drawing, isMap: true };
  const priced = priceLinks(links, options);
  const source = `columns ${names}, placed by the lines ${placesOf(lines)}`;
  const edges = edgesOf(links, priced, bendsOf(links, coordinates, lines));
  return networkOf({ ids, coordinates, columns: [], source }, priced, edges);
}

function atVertices(table: Table, geometries: Geometries, options: ReadingOptions): Network {
  const { rowCount } = table;
  const { steps, lengths } = measureLines(geometries);
  const vertexOf = matchVertices(geometries);
  const levels = separateLevels(table, geometries, vertexOf);
  const [from, to] = [new Uint32Array(rowCount), new Uint32Array(rowCount)];
  const lineKeys = new Float64Array(rowCount);
  forEachLine(geometries, (row, start, last) => {
    if (start === geometries.firstPoint[geometries.firstPart[row]]) from[row] = vertexOf[start];
    to[row] = vertexOf[last];
    for (let at = start; at <= last; at++) lineKeys[row] += vertexOf[at];
  });
  const absent = geometries.types.map((type, row) => {
    if (lengths[row] > 0) return 0;
    const isOther = type !== LINE && type !== NONE;
    options.tally.add(
      isOther ? "points and polygons left out" : "features left out for having no length",
    );
    return 1;
  });
  const drawing = {
    lengthOf: (row: number) => lengths[row],
    inMetres: geometries.kind === "lonlat",
    hasShapes: true,
  };
  const links: Links = {
    table,
    nodeCount: vertexOf.length,
    from,
    to,
    drawing,
    isMap: true,
    pairsArcs: true,
    lineKeys,
    absent,
  };
  const priced = priceLinks(links, options);
  const { coordinates, edges } = joinLines({ geometries, steps, lengths, vertexOf }, priced);
  if (edges.from.length === 0) {
    throw new InputError(`${table.source} has no line with a length; export the layer again.`);
  }
  const ids = coordinates.x.map((_, node) => node + 1);
  const source = `the vertices that lines share ${placesOf(geometries)}${levels ? `, on the levels in ${levels}` : ""}`;
  const network = networkOf(
    { ids, inventedIds: true, coordinates, columns: [], source },
    priced,
    edges,
  );
  table.warnings.push(...fragmentWarnings(network, table.source));
  return network;
}

/** A layer of road centre lines, in any format that `readLayer` knows; or an edge table in one. */
export async function readLines(path: string, options: ReadingOptions): Promise<NetworkResult> {
  const { table, geometries } = await readLayer(path, options);
  if (!geometries?.types.includes(LINE)) {
    if (endColumns(table).length > 0) return edgeTableNetwork(table, options);
    throw new InputError(
      `${table.source} holds no lines; give a layer of road centre lines, or a table with from and to.`,
    );
  }
  const ends = statedEnds(table, geometries, options.tally);
  const network = ends
    ? betweenEnds(table, geometries, ends, options)
    : atVertices(table, geometries, options);
  return { network, warnings: table.warnings };
}

import { type Coordinates, createIdIndex, type Geometries, type Table } from "@hierx/geodata";
import { compactIds, LAT, LON, toLonLat, usableCrs } from "@hierx/geodata/internal";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { isBlank } from "../links/cells.js";
import { bendsOf, drawingOf, edgesOf, networkOf } from "../links/edges.js";
import type { Links } from "../links/links.js";
import { type PricedLinks, priceLinks } from "../links/price.js";
import type { Network, NetworkResult } from "../network/network.js";
import { type GraphmlContent, parseGraphml } from "./graphml-parse.js";
import { readShapes } from "./link-shapes.js";
import { systemPhrase } from "./node-table.js";
import type { ReadingOptions } from "./reader.js";

const DEGREES = "EPSG:4326";

interface Places {
  coordinates?: Coordinates;
  shapes?: Geometries;
  source: string;
}

function readEnds({ nodeIds, nodes, sources, targets, edges }: GraphmlContent): Uint32Array[] {
  const index = createIdIndex(nodeIds);
  if (index.duplicate) {
    throw new InputError(
      `${nodes.where(index.duplicate[1])}: it occurs twice; give each node its own id.`,
    );
  }
  return [sources, targets].map((ids) => {
    const found = index.findAll(ids);
    const row = found.indexOf(-1);
    if (row < 0) return new Uint32Array(found.buffer);
    throw new InputError(
      `${edges.where(row)}: there is no node ${quoted(ids[row])}; add the node or remove the edge.`,
    );
  });
}

/** Geometry is in the system of `x` and `y`, so it is of no use without them. */
async function readPlaces(
  { about, nodes, edges }: GraphmlContent,
  givenCrs: string | undefined,
): Promise<Places> {
  const stored = [nodes.find("x"), nodes.find("y")];
  const inDegrees = [nodes.find(...LON), nodes.find(...LAT)];
  const stated = about.get("crs") ?? "";
  const known = isBlank(stated)
    ? givenCrs
    : await usableCrs(stated, givenCrs, nodes.source, nodes.warnings);
  const usesStored = !stored.includes(-1) && (known || inDegrees.includes(-1));
  if (!usesStored && inDegrees.includes(-1)) return { source: "with no positions" };
  const crs = usesStored ? known : DEGREES;
  const [x, y] = (usesStored ? stored : inDegrees).map((column) => nodes.numbers(column));
  if (crs) nodes.warnings.push(...(await toLonLat({ x, y }, crs, nodes.source, nodes.where)));
  const coordinates: Coordinates = { kind: crs ? "lonlat" : "plane", x, y };
  const names = (usesStored ? stored : inDegrees).map((column) => quoted(nodes.names[column]));
  const source = `placed by ${names.join(" and ")}, ${systemPhrase(crs)}`;
  const column = usesStored ? edges.find("geometry") : -1;
  const shapes =
    column < 0 ? undefined : await readShapes(edges, (row) => edges.text(column, row), crs);
  return { coordinates, shapes, source };
}

function numberColumns(nodes: Table): Network["columns"] {
  const places = [nodes.find("x"), nodes.find("y"), nodes.find(...LON), nodes.find(...LAT)];
  return nodes.names.flatMap((name, column) => {
    if (places.includes(column)) return [];
    const texts = nodes.texts(column);
    if (texts.every(isBlank)) return [];
    const values = Float64Array.from(texts, (text) => (isBlank(text) ? 0 : Number(text)));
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

/**
 * An undirected graph may still mark one-way streets. OSMnx's is undirected on purpose, and stays so
 * unless the caller says otherwise. In any other, an edge's ends may be in either order.
 */
function judgeUndirected(edges: Table, priced: PricedLinks): void {
  if (edges.find("from") >= 0 && edges.find("osmid") >= 0) {
    priced.directed = false;
    priced.directionSource = "the graph, which is undirected";
    edges.warnings.push(
      `${edges.source} is undirected, so its one-way streets were taken as two-way; give \`directed: true\` to keep them.`,
    );
  } else {
    edges.warnings.push(
      `${edges.source} is undirected but has one-way edges, which were taken to run from source to target; give \`directed: false\` if it does not keep that order.`,
    );
  }
}

/** GraphML as OSMnx and NetworkX write it. */
export async function readGraphml(path: string, options: ReadingOptions): Promise<NetworkResult> {
  const content = await parseGraphml(path, options);
  const { nodes, edges } = content;
  if (edges.rowCount === 0) throw new InputError(`${path} holds no edges; export the graph again.`);
  orientByAttributes(content);
  const [from, to] = readEnds(content);
  const { coordinates, shapes, source } = await readPlaces(content, options.crs);
  const isArc = Uint8Array.from(content.isArc, Number);
  const drawing = coordinates && drawingOf({ from, to }, coordinates, shapes);
  const links: Links = {
    table: edges,
    nodeCount: nodes.rowCount,
    from,
    to,
    drawing,
    isMap: true,
    isArc,
    pairsArcs: true,
  };
  const priced = priceLinks(links, options);
  const isUneven =
    priced.directed && priced.forward.some((cost, row) => cost !== priced.backward[row]);
  if (options.directed === undefined && !isArc.includes(1) && isUneven)
    judgeUndirected(edges, priced);
  const network = networkOf(
    {
      ids: compactIds(content.nodeIds),
      coordinates,
      columns: numberColumns(nodes),
      source: `the graph's nodes, ${source}`,
    },
    priced,
    edgesOf(links, priced, coordinates && shapes && bendsOf(links, coordinates, shapes)),
  );
  return { network, warnings: [...nodes.warnings, ...edges.warnings] };
}

import { type Geometries, readLayer } from "@hierx/geodata";
import { LINE, NONE } from "@hierx/geodata/internal";
import { NumberList } from "@hierx/geodata/internal/base";
import { InputError, weakComponents } from "@hierx/graph";
import { distanceOn } from "../network/distance.js";
import { EdgeBuilder } from "../network/edge-builder.js";
import { networkGraph } from "../network/graph.js";
import type { Network, NetworkResult } from "../network/network.js";
import { OSM_CREDIT } from "../osm/objects.js";
import {
  CLOSED_LINKS,
  type LinkCosts,
  noOpenLink,
  type Pricing,
  priceLinks,
  unknownUnit,
  wayIdsOf,
} from "./link-costs.js";
import type { NetworkOptions } from "./reader.js";

/** For each point, the first point at the same place: to a centimetre, or on a plane to 1e-6. */
function matchVertices({ kind, x, y }: Geometries): Int32Array {
  const scale = kind === "lonlat" ? 1e7 : 1e6;
  const [column, row] = [x, y].map((axis) => axis.map((value) => Math.round(value * scale)));
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * x.length + 2))).fill(-1);
  const fold = (value: number): number => (value | 0) ^ (value / 2 ** 32);
  return new Int32Array(x.length).map((_, point) => {
    let hash = Math.imul(fold(column[point]), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ fold(row[point]), 0x85ebca6b);
    for (hash ^= hash >>> 16; ; hash++) {
      const slot = hash & (slots.length - 1);
      if (slots[slot] < 0) slots[slot] = point;
      const other = slots[slot];
      if (column[other] === column[point] && row[other] === row[point]) return other;
    }
  });
}

type PartVisitor = (feature: number, start: number, last: number) => void;

function forEachLine(
  { count, types, firstPart, firstPoint }: Geometries,
  visit: PartVisitor,
): void {
  for (let feature = 0; feature < count; feature++) {
    if (types[feature] !== LINE) continue;
    for (let part = firstPart[feature]; part < firstPart[feature + 1]; part++) {
      visit(feature, firstPoint[part], firstPoint[part + 1] - 1);
    }
  }
}

interface Lines extends LinkCosts {
  geometries: Geometries;
  /** From the point before. */
  steps: Float64Array;
  lengths: Float64Array;
  wayIds?: Float64Array;
}

/** Cuts the open lines at their ends and at shared vertices; each piece has its share of the cost. */
function joinLines(lines: Lines, directed: boolean): Network {
  const { geometries, steps, lengths, forward, backward, noSnap, wayIds } = lines;
  const vertexOf = matchVertices(geometries);
  const forEachOpen = (visit: PartVisitor): void =>
    forEachLine(geometries, (feature, start, last) => {
      if (Math.min(forward[feature], backward[feature]) < Infinity) visit(feature, start, last);
    });
  const uses = new Uint8ClampedArray(vertexOf.length);
  forEachOpen((_, start, last) => {
    for (let at = start + 1; at <= last; at++) {
      if (vertexOf[at] !== vertexOf[at - 1]) uses[vertexOf[at]]++;
    }
    uses[vertexOf[start]] = uses[vertexOf[last]] = 2;
  });

  const [x, y] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const nodeOf = new Int32Array(vertexOf.length).fill(-1);
  function nodeAt(point: number): number {
    const vertex = vertexOf[point];
    if (nodeOf[vertex] < 0) {
      nodeOf[vertex] = x.length;
      x.push(geometries.x[vertex]);
      y.push(geometries.y[vertex]);
    }
    return nodeOf[vertex];
  }
  const builder = new EdgeBuilder(directed);
  forEachOpen((feature, start, last) => {
    for (let at = start + 1, from = start, length = 0; at <= last; at++) {
      length += steps[at];
      if (vertexOf[at] === vertexOf[at - 1]) continue;
      if (uses[vertexOf[at]] < 2) {
        builder.addPoint(geometries.x[at], geometries.y[at]);
        continue;
      }
      const share = length / lengths[feature];
      builder.addEdge({
        from: nodeAt(from),
        to: nodeAt(at),
        forward: forward[feature] * share,
        backward: backward[feature] * share,
        wayId: wayIds?.[feature],
        noSnap: noSnap?.[feature] === 1,
      });
      from = at;
      length = 0;
    }
  });
  return {
    nodeCount: x.length,
    directed,
    costUnit: lines.costUnit,
    ids: new Float64Array(x.length).map((_, node) => node + 1),
    inventedIds: true,
    coordinates: { kind: geometries.kind, x: x.take(), y: y.take() },
    columns: [],
    edges: builder.finish(),
  };
}

function fragmentWarnings(network: Network, source: string): string[] {
  const { count, sizes } = weakComponents(networkGraph(network));
  const share = sizes.reduce((a, b) => Math.max(a, b)) / network.nodeCount;
  if (share > 0.5) return [];
  return [
    `${source} falls into ${count} pieces, the largest with ${Math.round(100 * share)}% of the nodes; lines join only at shared vertices, so split them where they cross.`,
  ];
}

/** A layer of road centre lines, in any format that `readLayer` knows. */
export async function readLines(
  path: string,
  options: NetworkOptions,
  pricing: Pricing,
): Promise<NetworkResult> {
  const { table, geometries } = await readLayer(path, options);
  if (!geometries?.types.includes(LINE)) {
    throw new InputError(`${table.source} holds no lines; give a layer of road centre lines.`);
  }
  const { kind, x, y, types } = geometries;
  const distance = distanceOn(kind);
  const [steps, lengths] = [new Float64Array(x.length), new Float64Array(table.rowCount)];
  forEachLine(geometries, (feature, start, last) => {
    for (let at = start + 1; at <= last; at++) {
      steps[at] = distance(x[at - 1], y[at - 1], x[at], y[at]);
      lengths[feature] += steps[at];
    }
  });
  const costs = priceLinks(table, lengths, pricing);
  // Degrees taken for metres would give plausible nonsense.
  if (kind === "plane" && costs.fromSpeeds) throw unknownUnit(table.source);
  for (const [feature, type] of types.entries()) {
    if (type !== LINE && type !== NONE) pricing.tally.add("points and polygons left out");
    else if (lengths[feature] === 0) pricing.tally.add("features left out for having no length");
    else if (Math.min(costs.forward[feature], costs.backward[feature]) === Infinity) {
      pricing.tally.add(CLOSED_LINKS);
    }
  }
  const lines = { ...costs, geometries, steps, lengths, wayIds: wayIdsOf(table) };
  const network = joinLines(lines, options.directed ?? costs.directed);
  if (network.nodeCount === 0) throw noOpenLink(table);
  if (table.find("osm_id") >= 0) network.attribution = OSM_CREDIT;
  const warnings = [
    ...table.warnings,
    ...costs.warnings,
    ...fragmentWarnings(network, table.source),
  ];
  return { network, warnings };
}

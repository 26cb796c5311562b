import { type Geometries, GeometryBuilder, LINE } from "../gis/geometries.js";
import type { Coordinates, Ids, Network } from "../network.js";
import { type Features, type Field, idField } from "./features.js";

export function idsAt(ids: Ids, nodes: Uint32Array): Ids {
  if (!(ids instanceof Float64Array)) return Array.from(nodes, (node) => ids[node]);
  const picked = new Float64Array(nodes.length);
  for (let row = 0; row < nodes.length; row++) picked[row] = ids[nodes[row]];
  return picked;
}

function edgeLines({ edges }: Network, { kind, x, y }: Coordinates): Geometries {
  const { from, to, geometry } = edges;
  const builder = new GeometryBuilder();
  for (let edge = 0; edge < from.length; edge++) {
    builder.point(x[from[edge]], y[from[edge]]);
    if (geometry) {
      for (let point = geometry.first[edge]; point < geometry.first[edge + 1]; point++) {
        builder.point(geometry.x[point], geometry.y[point]);
      }
    }
    builder.point(x[to[edge]], y[to[edge]]);
    builder.endPart(LINE);
    builder.endFeature();
  }
  return builder.finish(kind);
}

/** The mean of an edge's ends, or the value of the one end that has any. */
function edgeValues({ edges: { from, to } }: Network, values: ArrayLike<number>): Float64Array {
  const means = new Float64Array(from.length);
  for (let edge = 0; edge < from.length; edge++) {
    const start = values[from[edge]];
    const end = values[to[edge]];
    means[edge] = !Number.isFinite(start) ? end : !Number.isFinite(end) ? start : (start + end) / 2;
  }
  return means;
}

export function edgeFeatures(
  network: Network,
  columns: readonly { name: string; values: ArrayLike<number> }[],
): Features {
  const { ids, edges, coordinates } = network;
  const own = [idField("from", idsAt(ids, edges.from)), idField("to", idsAt(ids, edges.to))];
  if (edges.wayIds) own.push(idField("way_id", edges.wayIds));
  const fields = columns.map(
    ({ name, values }): Field => ({ name, type: "number", values: edgeValues(network, values) }),
  );
  const geometries = coordinates && edgeLines(network, coordinates);
  return { count: edges.from.length, fields: [...own, ...fields], geometries };
}

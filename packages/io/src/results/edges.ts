import type { Coordinates, Geometries } from "@hierx/geodata";
import {
  checkLengths,
  type Features,
  type Field,
  GeometryBuilder,
  idField,
  idsAt,
  LINE,
  writeFeatures,
} from "@hierx/geodata/internal";
import type { RunOptions } from "@hierx/graph";
import type { Network } from "../network/network.js";

export interface EdgeResult {
  network: Network;
  /** Values per node. An edge gets the mean of its two ends. */
  columns: readonly { name: string; values: ArrayLike<number> }[];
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

function edgeFeatures(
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

/** As `writeResult`, with a line for each edge of the network. */
export async function writeEdgeResult(path: string, result: EdgeResult, options: RunOptions = {}) {
  checkLengths(result.network.nodeCount, result.columns);
  await writeFeatures(path, edgeFeatures(result.network, result.columns), options);
}

import { PbfWriter } from "pbf";
import { generalise } from "./generalise.js";
import { type Layer, streetValue } from "./layer.js";
import type { Box } from "./projection.js";
import { shadeValue } from "./scale.js";
import {
  clipSegment,
  type Run,
  runsInView,
  type Streets,
  type TileAddress,
  tileView,
} from "./streets.js";
import { DETAIL_LIMIT, shadeColours, shadeHex } from "./style.js";
import { EXTENT, MARGIN, TileLine } from "./tile-line.js";

export const LAYER_NAME = "streets";
const KEYS = ["colour", "rank", "value"];
const LINE_STRING = 2;
const BOX: Box = [-MARGIN, -MARGIN, EXTENT + MARGIN, EXTENT + MARGIN];

interface Feature {
  id?: number;
  shade: number;
  rank: number;
  value: number;
  line: TileLine;
}

/**
 * A Mapbox Vector Tile (version 2) with one layer, or undefined where it would be empty. Each
 * street is a feature, unless there are too many and `whole` is not asked for.
 */
export function vectorTile(layer: Layer, tile: TileAddress, whole = false): Uint8Array | undefined {
  const view = tileView(tile, EXTENT);
  const runs = runsInView(layer.streets, view, MARGIN);
  const count = runs.reduce((sum, run) => sum + run.end - run.start, 0);
  const features =
    whole || tile.z >= layer.streets.detailZoom || count <= DETAIL_LIMIT
      ? eachStreet(layer, runs, view.scale)
      : generalise(layer, runs, view.scale).map((group) => ({
          ...group,
          value: group.shade ? shadeValue(layer.scale, group.shade) : Number.NaN,
        }));
  return encode(features, shadeColours(layer.scale.kind));
}

/** Whether any street, however short, comes into a tile. */
export function hasStreets(streets: Streets, tile: TileAddress): boolean {
  const { first, points } = streets;
  const view = tileView(tile, EXTENT);
  const segment = new Float64Array(4);
  return runsInView(streets, view, MARGIN).some((run) => {
    for (let street = run.start; street < run.end; street++) {
      for (let point = first[street]; point < first[street + 1] - 1; point++) {
        if (placeSegment(segment, points, 2 * point, view.scale, run)) return true;
      }
    }
    return false;
  });
}

/** Puts the segment that starts at `points[at]` in tile units. False if it misses the tile. */
function placeSegment(
  segment: Float64Array,
  points: Float32Array,
  at: number,
  scale: number,
  run: Run,
): boolean {
  for (let i = 0; i < 4; i++)
    segment[i] = points[at + i] * scale + (i & 1 ? run.shiftY : run.shiftX);
  return clipSegment(segment, BOX);
}

function* eachStreet(layer: Layer, runs: Run[], scale: number): Generator<Feature> {
  const { streets, values, shades } = layer;
  const { first, points } = streets;
  const segment = new Float64Array(4);
  const line = new TileLine();
  for (const run of runs) {
    for (let street = run.start; street < run.end; street++) {
      line.clear();
      for (let at = 2 * first[street]; at < 2 * first[street + 1] - 2; at += 2) {
        if (!placeSegment(segment, points, at, scale, run)) continue;
        for (let i = 0; i < 4; i++) segment[i] = Math.round(segment[i]);
        line.add(segment[0], segment[1], segment[2], segment[3]);
      }
      if (line.commands.length === 0) continue;
      const value = streetValue(streets, values, street);
      const [id, rank] = [streets.edge[street], streets.rank[street]];
      yield { id, shade: shades[street], rank, value, line };
    }
  }
}

/** Field numbers are those of the specification's vector_tile.proto. */
function encode(features: Iterable<Feature>, colours: Uint8Array): Uint8Array | undefined {
  const table: (string | number)[] = [0, 1, 2]; // The ranks come first, each at its own index.
  const colourIndex = new Int32Array(256);
  const writeFeature = ({ id, shade, rank, value, line }: Feature, out: PbfWriter): void => {
    colourIndex[shade] ||= table.push(shadeHex(colours, shade)) - 1;
    const tags = [0, colourIndex[shade], 1, rank];
    if (!Number.isNaN(value)) tags.push(2, table.push(value) - 1);
    if (id !== undefined) out.writeVarintField(1, id);
    out.writePackedVarint(2, tags);
    out.writeVarintField(3, LINE_STRING);
    out.writePackedVarint(4, line.commands);
  };
  const writeValue = (index: number, out: PbfWriter): void => {
    const value = table[index];
    if (typeof value === "string") out.writeStringField(1, value);
    else if (index < 3) out.writeVarintField(5, value);
    else out.writeFloatField(2, value);
  };
  const writeLayer = (_: null, out: PbfWriter): void => {
    out.writeVarintField(15, 2);
    out.writeStringField(1, LAYER_NAME);
    for (const feature of features) out.writeMessage(2, writeFeature, feature);
    for (const key of KEYS) out.writeStringField(3, key);
    for (let index = 0; index < table.length; index++) out.writeMessage(4, writeValue, index);
    out.writeVarintField(5, EXTENT);
  };
  const out = new PbfWriter();
  out.writeMessage(3, writeLayer, null);
  return table.length > 3 ? out.finish() : undefined;
}

import { setImmediate } from "node:timers/promises";
import { promisify } from "node:util";
import { gzip, gzipSync } from "node:zlib";
import type { RunOptions } from "@hierx/graph";
import { PbfWriter } from "pbf";
import { escapeHtml } from "../draw/escape.js";
import type { Layer } from "../draw/layer.js";
import type { Caption } from "../draw/legend.js";
import { degreeBounds } from "../draw/projection.js";
import { type Streets, TILE, type TileAddress } from "../draw/streets.js";
import { EXTENT } from "../draw/tile-line.js";
import { hasStreets, LAYER_NAME, vectorTile } from "../draw/vector.js";

// The format is PMTiles version 3: github.com/protomaps/PMTiles, spec/v3/spec.md.
const HEADER_BYTES = 127;
const ROOT_LIMIT = 16_384 - HEADER_BYTES;
/** This many entries fit in the root even if they do not compress. */
const SMALL_DIRECTORY = 1024;
const PACKED_AT_ONCE = 16;
const GZIP = 2;
const MVT = 1;
/** Long edges cross ever more tiles, so a level with more than this many is the last. */
const MOST_PARENT_TILES = 50_000;

interface Entry {
  id: number;
  bytes: Uint8Array;
}

/** The parts of an archive of vector tiles, in the order of the file. */
export async function pmtilesParts(
  layer: Layer,
  caption: Caption,
  { onProgress, signal }: RunOptions,
): Promise<Uint8Array[]> {
  const { streets } = layer;
  const levels = tileLevels(streets);
  const maxZoom = levels.length - 1;
  const tiles: Entry[] = [];
  const packing: Promise<Entry>[] = [];
  for (const [z, level] of levels.entries()) {
    for (const [index, tile] of level.entries()) {
      const bytes = vectorTile(layer, tile, z === maxZoom);
      // The format has no empty archive, so the top tile is always there.
      if (bytes || z === 0) packing.push(pack(tile, bytes));
      if (packing.length >= PACKED_AT_ONCE) tiles.push(await (packing.shift() as Promise<Entry>));
      onProgress?.({ stage: "Writing tiles", done: z + index / level.length, total: maxZoom + 1 });
      await setImmediate();
      signal?.throwIfAborted();
    }
  }
  tiles.push(...(await Promise.all(packing)));
  tiles.sort((a, b) => a.id - b.id);

  const { root, leaves } = directories(tiles);
  const fields = { colour: "String", rank: "Number", value: "Number" };
  const metadata = gzipSync(
    JSON.stringify({
      // Viewers show these three as HTML.
      name: escapeHtml(caption.title),
      description: escapeHtml(caption.formula),
      attribution: caption.attribution && escapeHtml(caption.attribution),
      type: "overlay",
      vector_layers: [{ id: LAYER_NAME, fields, minzoom: 0, maxzoom: maxZoom }],
      hierx: { scale: layer.scale, error: caption.error, projection: streets.projection },
    }),
  );
  const sections = [[root], [metadata], leaves, tiles.map((tile) => tile.bytes)];
  return [header(streets, sections, maxZoom), ...sections.flat()];
}

/** Compresses on another thread, while the next tiles are made. */
async function pack(tile: TileAddress, bytes: Uint8Array = new Uint8Array()): Promise<Entry> {
  const packed = await promisify(gzip)(bytes, { chunkSize: Math.max(64, bytes.length) });
  // A copy, since the result is a view on a buffer as large as the tile was.
  return { id: tileId(tile), bytes: new Uint8Array(packed) };
}

/** Down to the zoom where a typical street is about 64 units of a tile long and none is generalised. */
function tileLevels(streets: Streets): TileAddress[][] {
  const precise = Math.round(Math.log2(64 / (streets.streetLength * EXTENT)));
  const maxZoom = Math.max(streets.detailZoom, Math.min(16, precise));
  const levels = [[{ z: 0, x: 0, y: 0 }]];
  for (let z = 1; z <= maxZoom && levels[z - 1].length <= MOST_PARENT_TILES; z++) {
    const children = levels[z - 1].flatMap(({ x, y }) =>
      [0, 1, 2, 3].map((part) => ({ z, x: 2 * x + (part & 1), y: 2 * y + (part >> 1) })),
    );
    levels.push(children.filter((tile) => hasStreets(streets, tile)));
  }
  return levels;
}

/** The tiles of all lower zooms, plus the place on this zoom's Hilbert curve. */
function tileId({ z, x, y }: TileAddress): number {
  let id = (4 ** z - 1) / 3;
  for (let half = 2 ** (z - 1); half >= 1; half /= 2) {
    const right = x >= half;
    const lower = y >= half;
    id += half * half * (right ? (lower ? 2 : 3) : lower ? 1 : 0);
    x %= half;
    y %= half;
    if (!lower) [x, y] = right ? [half - 1 - y, half - 1 - x] : [y, x];
  }
  return id;
}

/** Entries lie one after another from `offset`. A run length of 0 marks a leaf directory. */
function directory(entries: Entry[], offset: number, runLength: 0 | 1): Uint8Array {
  const out = new PbfWriter();
  out.writeVarint(entries.length);
  for (const [at, { id }] of entries.entries()) out.writeVarint(id - (entries[at - 1]?.id ?? 0));
  for (const _ of entries) out.writeVarint(runLength);
  for (const { bytes } of entries) out.writeVarint(bytes.length);
  for (const at of entries.keys()) out.writeVarint(at === 0 ? offset + 1 : 0);
  return gzipSync(out.finish());
}

const byteCount = (parts: Uint8Array[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0);

function directories(tiles: Entry[]): { root: Uint8Array; leaves: Uint8Array[] } {
  if (tiles.length <= SMALL_DIRECTORY) return { root: directory(tiles, 0, 1), leaves: [] };
  for (let perLeaf = SMALL_DIRECTORY; ; perLeaf *= 2) {
    const leaves: Entry[] = [];
    for (let start = 0, offset = 0; start < tiles.length; start += perLeaf) {
      const part = tiles.slice(start, start + perLeaf);
      leaves.push({ id: part[0].id, bytes: directory(part, offset, 1) });
      offset += byteCount(part.map((tile) => tile.bytes));
    }
    const root = directory(leaves, 0, 0);
    if (root.length <= ROOT_LIMIT) return { root, leaves: leaves.map((leaf) => leaf.bytes) };
  }
}

function header({ bounds, frame }: Streets, sections: Uint8Array[][], maxZoom: number): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  bytes.write("PMTiles\x03", "latin1");
  let offset = HEADER_BYTES;
  for (const [index, section] of sections.entries()) {
    bytes.writeBigUInt64LE(BigInt(offset), 8 + 16 * index);
    bytes.writeBigUInt64LE(BigInt(byteCount(section)), 16 + 16 * index);
    offset += byteCount(section);
  }
  // Tiles addressed, entries and distinct contents: all the same here.
  for (const at of [72, 80, 88]) bytes.writeBigUInt64LE(BigInt(sections[3].length), at);
  const clustered = 1;
  bytes.set([clustered, GZIP, GZIP, MVT, 0, maxZoom], 96);

  const [west, south, east, north] = degreeBounds(bounds);
  const wraps = west < -180 || east > 180;
  const centre = [(((west + east) / 2 + 540) % 360) - 180, (south + north) / 2];
  const box = [wraps ? -180 : west, south, wraps ? 180 : east, north];
  for (const [index, degrees] of box.entries()) {
    bytes.writeInt32LE((index < 2 ? Math.floor : Math.ceil)(degrees * 1e7), 102 + 4 * index);
  }
  const span = Math.max(frame[2] - frame[0], frame[3] - frame[1]);
  bytes[118] = Math.max(0, Math.min(maxZoom, Math.floor(Math.log2(900 / (TILE * span)))));
  bytes.writeInt32LE(Math.round(centre[0] * 1e7), 119);
  bytes.writeInt32LE(Math.round(centre[1] * 1e7), 123);
  return bytes;
}

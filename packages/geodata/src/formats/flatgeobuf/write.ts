import { open } from "node:fs/promises";
import type { RunOptions } from "@hierx/graph";
import { ByteBuffer } from "../../files/byte-buffer.js";
import { streamRows } from "../../files/stream.js";
import {
  extent,
  type Features,
  type Field,
  featureBoxes,
  layerTypeCode,
  MULTI,
  memberEnd,
  typeCode,
} from "../../geometry/features.js";
import { type Geometries, LINE, POINT, POLYGON } from "../../geometry/geometries.js";
import { treeLevels, treeOrder } from "../../geometry/packed-tree.js";
import { FlatBufferWriter } from "./flatbuffer.js";
import {
  COLUMN,
  COLUMN_TYPE,
  CRS,
  FEATURE,
  GEOMETRY,
  HEADER,
  INDEX_NODE_BYTES,
  MAGIC,
  NODE_SIZE,
} from "./schema.js";

/** An index is only quick over sorted features. Fewer than this do without, and keep their order. */
const SORTED_FROM = 50_000;
const TYPE_OF_FIELD = {
  id: COLUMN_TYPE.long,
  exact: COLUMN_TYPE.double,
  number: COLUMN_TYPE.double,
  text: COLUMN_TYPE.string,
};
const ONE_PART = [GEOMETRY.xy, GEOMETRY.type];
const SEVERAL_PARTS = [GEOMETRY.ends, GEOMETRY.xy, GEOMETRY.type];
const NESTED = [GEOMETRY.type, GEOMETRY.parts];
const WITH_GEOMETRY = [FEATURE.geometry, FEATURE.properties];

function headerBytes(
  { count, fields, geometries }: Features,
  name: string,
  code: number,
  indexed: boolean,
): Buffer {
  const out = new ByteBuffer();
  const flat = new FlatBufferWriter(out);
  const box = geometries && extent(geometries);
  const hasCrs = geometries?.kind === "lonlat";
  const slots = Object.values(HEADER).filter(
    (slot) => (slot !== HEADER.envelope || box) && (slot !== HEADER.crs || hasCrs),
  );
  out.text(MAGIC);
  const first = flat.table(flat.begin(), slots, HEADER.count);
  const place = (slot: number): number =>
    first + 4 * slots.indexOf(slot) + (slot > HEADER.count ? 4 : 0);
  out.patch(place(HEADER.type), code);
  out.patch(place(HEADER.count), count);
  out.patch(place(HEADER.nodeSize), indexed ? NODE_SIZE : 0);
  flat.string(place(HEADER.name), name);
  if (box) flat.vector(place(HEADER.envelope), 4, 8);
  for (const side of box ?? []) out.float64(side);
  const links = flat.links(place(HEADER.columns), fields.length);
  for (const [index, field] of fields.entries()) {
    const column = flat.table(links + 4 * index, [COLUMN.name, COLUMN.type]);
    out.patch(column + 4, TYPE_OF_FIELD[field.type]);
    flat.string(column, field.name);
  }
  if (hasCrs) {
    const crs = flat.table(place(HEADER.crs), [CRS.org, CRS.code]);
    out.patch(crs + 4, 4326);
    flat.string(crs, "EPSG");
  }
  flat.end();
  return out.take();
}

function writeGeometry(
  out: ByteBuffer,
  flat: FlatBufferWriter,
  link: number,
  shapes: Geometries,
  first: number,
  end: number,
  code: number,
): void {
  const { firstPoint, x, y } = shapes;
  if (code === POLYGON + MULTI) {
    const table = flat.table(link, NESTED);
    out.patch(table, code);
    const outers = [];
    for (let part = first; part < end; part = memberEnd(shapes, part, end)) outers.push(part);
    const links = flat.links(table + 4, outers.length);
    for (const [index, outer] of outers.entries()) {
      writeGeometry(out, flat, links + 4 * index, shapes, outer, outers[index + 1] ?? end, POLYGON);
    }
    return;
  }
  // The format lets a lone part go without its end, but GDAL 3.6 needs it in a MultiLineString.
  const hasEnds = code === LINE + MULTI || (code !== POINT + MULTI && end - first > 1);
  let field = flat.table(link, hasEnds ? SEVERAL_PARTS : ONE_PART);
  if (hasEnds) {
    flat.vector(field, end - first);
    for (let part = first; part < end; part++) out.uint32(firstPoint[part + 1] - firstPoint[first]);
    field += 4;
  }
  out.patch(field + 4, code);
  flat.vector(field, 2 * (firstPoint[end] - firstPoint[first]), 8);
  for (let point = firstPoint[first]; point < firstPoint[end]; point++) {
    out.float64(x[point]);
    out.float64(y[point]);
  }
}

/** Pairs of a column's number and its value. A column that is left out is null. */
function writeProperties(out: ByteBuffer, fields: Field[], row: number): void {
  for (let column = 0; column < fields.length; column++) {
    const field = fields[column];
    if (field.type !== "text" && !Number.isFinite(field.values[row])) continue;
    out.uint16(column);
    if (field.type === "text") {
      out.uint32(Buffer.byteLength(field.values[row]));
      out.text(field.values[row]);
    } else if (field.type === "id") out.int64(field.values[row]);
    else out.float64(field.values[row]);
  }
}

/** Root first. A leaf points at its feature's byte offset, any other node at its first child. */
async function writeIndex(
  path: string,
  position: number,
  levels: Float64Array[],
  offsets: Float64Array,
) {
  const file = await open(path, "r+");
  const out = new ByteBuffer();
  try {
    let [written, firstChild] = [0, 0];
    for (const level of levels.toReversed()) {
      firstChild += level.length / 4;
      for (let node = 0; 4 * node < level.length; node++) {
        for (let side = 0; side < 4; side++) out.float64(level[4 * node + side]);
        out.int64(level === levels[0] ? offsets[node] : firstChild + node * NODE_SIZE);
        if (out.length < 2 ** 20 && 4 * node + 4 < level.length) continue;
        for (let piece = out.take(); piece.length > 0; ) {
          const { bytesWritten } = await file.write(piece, 0, piece.length, position + written);
          written += bytesWritten;
          piece = piece.subarray(bytesWritten);
        }
      }
    }
  } finally {
    await file.close();
  }
}

export async function writeFlatGeobuf(
  path: string,
  features: Features,
  options: RunOptions & { name: string },
): Promise<void> {
  const { count, fields, geometries } = features;
  const code = geometries ? layerTypeCode(geometries) : 0;
  // The format's index has no place for a feature without a geometry.
  const boxes =
    geometries && count > 0 && !geometries.types.includes(0) ? featureBoxes(geometries) : undefined;
  const order =
    boxes && count >= SORTED_FROM ? treeOrder(boxes) : new Uint32Array(count).map((_, row) => row);
  const levels = boxes ? treeLevels(boxes, order, NODE_SIZE) : [];
  const header = headerBytes(features, options.name, code, levels.length > 0);
  const indexBytes = levels.reduce((sum, { length }) => sum + (length / 4) * INDEX_NODE_BYTES, 0);
  const offsets = new Float64Array(count + 1);
  const row = (out: ByteBuffer, place: number): void => {
    const feature = order[place];
    const flat = new FlatBufferWriter(out);
    const start = out.length;
    const hasShape = geometries?.types[feature];
    let field = flat.table(flat.begin(), hasShape ? WITH_GEOMETRY : [FEATURE.properties]);
    if (hasShape) {
      const { firstPart } = geometries;
      const own = code || typeCode(geometries, feature);
      writeGeometry(out, flat, field, geometries, firstPart[feature], firstPart[feature + 1], own);
      field += 4;
    }
    const properties = flat.vector(field, 0);
    writeProperties(out, fields, feature);
    out.patch(properties - 4, out.length - properties);
    flat.end();
    offsets[place + 1] = offsets[place] + out.length - start;
  };
  // The index comes before the features but needs their offsets, so it is filled in last.
  const start = (out: ByteBuffer): void => {
    out.raw(header);
    out.raw(new Uint8Array(indexBytes));
  };
  await streamRows(path, { count, start, row }, options);
  await writeIndex(path, header.length, levels, offsets);
}

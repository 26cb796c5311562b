import { InputError } from "@hierx/graph";
import {
  type GeometryBuilder,
  GeometryFault,
  LINE,
  POINT,
  POLYGON,
  ringArea,
} from "../../geometry/geometries.js";
import { collectGeometries, fieldTable, type StoredLayer } from "../../geometry/stored-layer.js";
import { readDbf } from "./dbf.js";

/** Reads the file that has the shapefile's name and this ending, if there is one. */
export type Sidecar = (ending: string) => Promise<Buffer | undefined>;

const HEADER_BYTES = 100;
const [SHAPE_POINT, SHAPE_LINE, SHAPE_POLYGON, SHAPE_MULTIPOINT] = [1, 3, 5, 8];
const MULTIPATCH = 31;

interface Ring {
  x: Float64Array;
  y: Float64Array;
  area: number;
  box: number[];
}

const damagedShape = (): GeometryFault =>
  new GeometryFault("its shape is damaged; export it again");

function contains({ x, y, box }: Ring, px: number, py: number): boolean {
  if (px < box[0] || py < box[1] || px > box[2] || py > box[3]) return false;
  let inside = false;
  for (let b = 0, a = x.length - 1; b < x.length; a = b++) {
    if (y[a] > py !== y[b] > py && px < x[a] + ((py - y[a]) * (x[b] - x[a])) / (y[b] - y[a]))
      inside = !inside;
  }
  return inside;
}

/** A hole may touch its outer ring, so three points of it vote. */
function encloses(outer: Ring, { x, y }: Ring): boolean {
  const picks = [0, 1, 2].map((third) => Math.floor((third * (x.length - 1)) / 3));
  return picks.filter((point) => contains(outer, x[point], y[point])).length >= 2;
}

/** Outer rings run clockwise and holes the other way, in any order. Each polygon is its rings. */
function groupRings(rings: Ring[]): Ring[][] {
  const polygons = rings.filter(({ area }) => area <= 0).map((ring) => [ring]);
  const smallestFirst = polygons.toSorted((a, b) => b[0].area - a[0].area);
  for (const ring of rings.filter(({ area }) => !(area <= 0))) {
    const owner = smallestFirst.find(([outer]) => -outer.area > ring.area && encloses(outer, ring));
    // Some writers wind outer rings the wrong way.
    if (owner) owner.push(ring);
    else polygons.push([ring]);
  }
  return polygons;
}

function readRing(shape: Buffer, start: number, count: number): Ring {
  const [x, y] = [new Float64Array(count), new Float64Array(count)];
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let point = 0; point < count; point++) {
    x[point] = shape.readDoubleLE(start + 16 * point);
    y[point] = shape.readDoubleLE(start + 16 * point + 8);
    box[0] = Math.min(box[0], x[point]);
    box[1] = Math.min(box[1], y[point]);
    box[2] = Math.max(box[2], x[point]);
    box[3] = Math.max(box[3], y[point]);
  }
  return { x, y, box, area: ringArea(x, y, 0, count) };
}

function addShape(builder: GeometryBuilder, shape: Buffer): void {
  const need = (end: number): void => {
    if (end > shape.length) throw damagedShape();
  };
  const addPart = (start: number, count: number, type: number): void => {
    need(start + 16 * count);
    for (let at = start; at < start + 16 * count; at += 16) {
      builder.point(shape.readDoubleLE(at), shape.readDoubleLE(at + 8));
    }
    builder.endPart(type);
  };
  need(4);
  const code = shape.readUInt32LE(0);
  if (code === 0) return;
  if (code === MULTIPATCH)
    throw new GeometryFault("its shape is a multipatch; convert it to polygons");
  // Shapes with heights or measures have 10 or 20 more, and keep those after their points.
  const type = code < 30 ? code % 10 : -1;
  if (type === SHAPE_POINT) addPart(4, 1, POINT);
  else if (type === SHAPE_MULTIPOINT) {
    need(40);
    for (let point = 0; point < shape.readUInt32LE(36); point++) addPart(40 + 16 * point, 1, POINT);
  } else if (type === SHAPE_LINE || type === SHAPE_POLYGON) {
    need(44);
    const [partCount, pointCount] = [shape.readUInt32LE(36), shape.readUInt32LE(40)];
    const points = 44 + 4 * partCount;
    need(points + 16 * pointCount);
    const rings: Ring[] = [];
    for (let part = 0; part < partCount; part++) {
      const first = shape.readUInt32LE(44 + 4 * part);
      const end = part + 1 < partCount ? shape.readUInt32LE(48 + 4 * part) : pointCount;
      if (first > end || end > pointCount) throw damagedShape();
      if (type === SHAPE_LINE || partCount === 1) {
        addPart(points + 16 * first, end - first, type === SHAPE_LINE ? LINE : POLYGON);
      } else rings.push(readRing(shape, points + 16 * first, end - first));
    }
    for (const polygon of groupRings(rings)) {
      for (const [index, { x, y }] of polygon.entries()) {
        for (let point = 0; point < x.length; point++) builder.point(x[point], y[point]);
        builder.endPart(POLYGON, index > 0);
      }
    }
  } else throw damagedShape();
}

/** Where each record starts. The index is trusted first, since edits leave dead records behind. */
function recordStarts(shp: Buffer, shx?: Buffer): number[] {
  const starts: number[] = [];
  if (shx) {
    for (let at = HEADER_BYTES; at + 8 <= shx.length; at += 8)
      starts.push(2 * shx.readUInt32BE(at));
  } else {
    for (let at = HEADER_BYTES; at + 8 <= shp.length; at += 8 + 2 * shp.readUInt32BE(at + 4))
      starts.push(at);
  }
  return starts;
}

export async function readShapefile(
  shp: Buffer,
  source: string,
  sidecar: Sidecar,
): Promise<StoredLayer> {
  if (shp.length < HEADER_BYTES || 2 * shp.readUInt32BE(24) > shp.length) {
    throw new InputError(`${source} is truncated; download or export it again.`);
  }
  const starts = recordStarts(shp, await sidecar(".shx"));
  const dbf = await sidecar(".dbf");
  const attributes = dbf && (await readDbf(dbf, source, (await sidecar(".cpg"))?.toString()));
  if (attributes && attributes.recordCount !== starts.length) {
    throw new InputError(
      `${source} has ${starts.length} shapes but its .dbf file has ${attributes.recordCount} rows; export it again.`,
    );
  }
  const table = attributes?.table ?? fieldTable(source, starts.length, new Map());
  if (!dbf) table.warnings.push(`${source} has no .dbf file beside it, and so no columns.`);
  let unread = shp.length;
  const geometries = collectGeometries(table.rowCount, table.where, (builder, row) => {
    const start = starts[attributes?.records[row] ?? row] + 8;
    const length =
      start > HEADER_BYTES && start <= shp.length ? 2 * shp.readUInt32BE(start - 4) : 0;
    // Records that share bytes could make a small file arbitrarily large.
    unread -= length;
    if (unread < 0) throw damagedShape();
    addShape(builder, shp.subarray(start, start + length));
  });
  return { table, geometries, crs: (await sidecar(".prj"))?.toString().trim() || undefined };
}
